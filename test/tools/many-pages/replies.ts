import type { Reply } from '../../harness/server.js';

/** A reply's untrusted blocks, by the URL that names each. */
export function textsOf({ $raw }: Reply): Record<string, string> {
  const blocks = $raw.content.slice(1).map(({ text }) => /^<(untrusted-[\w-]+) url=(".*")>\n([^]*)<\/\1>$/.exec(text));
  return Object.fromEntries(blocks.map(([, , url, text]) => [JSON.parse(url), text]));
}

export const charsOf = ({ $raw }: Reply) => $raw.content.reduce((sum, { text }) => sum + text.length, 0);

/** Doubles a timeout until `attempt` finds that the machine got far enough in it, and gives that attempt's reply. */
export async function withEnoughTime(
  seconds: number,
  attempt: (timeout: number) => Promise<Reply | false>,
): Promise<Reply> {
  return (await attempt(seconds)) || withEnoughTime(2 * seconds, attempt);
}
