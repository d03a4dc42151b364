/** The result of a check. The evidence is whole if there is no fault. */
export interface Findings {
  /** What was checked, such as "3 files". */
  summary: string;
  faults: string[];
  /** What a reader should know, though nothing has changed. */
  notes: string[];
  /** Hashes to keep elsewhere: whoever changes the evidence and its own hashes together cannot keep these the same. */
  fingerprints: { name: string; hash: string }[];
  /** Further hashes that `--expect` may name. */
  earlierHashes?: Set<string>;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Escapes control and bidi characters, since pages' text must not steer a terminal or reverse the words around it. */
export function visible(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
