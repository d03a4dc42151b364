// WCXB's measure: the words that a reading shares with the truth, each counted as often as both have it.

const ADDRESS = /\((?:\\.|\([^()]*\)|[^\\()])*\)/.source;
const PICTURE = new RegExp(`!\\[(?:\\\\.|[^\\\\\\]])*\\]${ADDRESS}|⟦(?:image|icon)[^⟧]*⟧`, 'g');
const SYNTAX = new RegExp(`\\]${ADDRESS}|⟦\\w+:|<br>`, 'g');
const EMPHASIS = /(?<![\p{L}\p{N}\\])_+|(?<!\\)_+(?![\p{L}\p{N}])/gu;

/** The truth is plain text, so pictures, addresses and Markdown's signs are no words of a reading. */
export function plainText(markdown: string): string {
  return markdown.replace(PICTURE, ' ').replace(SYNTAX, ' ').replace(EMPHASIS, ' ').replaceAll('\\_', '_');
}

export function scoreOf(reading: string, truth: string) {
  const [given, due] = [wordsIn(reading), wordsIn(truth)];
  if (due.length === 0) {
    const right = Number(given.length === 0);
    return { f1: right, precision: right, recall: right };
  }
  const unmatched = new Map<string, number>();
  for (const word of due) unmatched.set(word, (unmatched.get(word) ?? 0) + 1);
  let shared = 0;
  for (const word of given) {
    const count = unmatched.get(word) ?? 0;
    if (count > 0) shared++;
    unmatched.set(word, count - 1);
  }
  return {
    f1: (2 * shared) / (given.length + due.length),
    precision: shared / Math.max(1, given.length),
    recall: shared / due.length,
  };
}

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
}
