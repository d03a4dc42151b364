import type { Reply } from '../../harness/server.js';

/** A reply's untrusted blocks, by the URL that names each. */
export function textsOf({ $raw }: Reply): Record<string, string> {
  const blocks = $raw.content.slice(1).map(({ text }) => /^<(untrusted-[\w-]+) url=(".*")>\n([^]*)<\/\1>$/.exec(text));
  return Object.fromEntries(blocks.map(([, , url, text]) => [JSON.parse(url), text]));
}

export const charsOf = ({ $raw }: Reply) => $raw.content.reduce((sum, { text }) => sum + text.length, 0);
