/** What a check came to. It is whole if there is no fault. */
export interface Findings {
  /** What was checked, such as "3 files". */
  summary: string;
  faults: string[];
  /** What a reader should know, though nothing has changed. */
  notes: string[];
  /** What to keep elsewhere: whoever changes the evidence and its hashes together cannot keep these the same. */
  fingerprints: { name: string; hash: string }[];
  /** Further hashes that `--expect` may name. */
  earlierHashes?: Set<string>;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Evidence holds pages' text, which must not steer a terminal or reverse the words around it. */
export function visible(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
