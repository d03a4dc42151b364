import { PrefixTree } from './prefix-tree.js';
import { BREAK, isWhiteSpace, type Letter, piecesOf, spellingsOf } from './secret-spellings.js';
import type { Secret } from './secrets.js';

export interface Finding {
  start: number;
  end: number;
  name: string;
}

type Node = PrefixTree<Letter, string>;

/** Where a text was truncated, perhaps in the middle of an escape, the mere start of a secret is masked too. */
const CUTS = [
  { fromLetters: 8, pattern: /(?:[%&\\][#\w%]{0,8})?(?:…|$)/y },
  { fromLetters: 4, pattern: /(?:[%&\\][#\w%]{0,8})?…/y },
];

const capitals = new Uint16Array(0x10000);

/** Folds the case of a UTF-16 unit as a regular expression with the `i` flag does. */
function folded(unit: number): number {
  const known = capitals[unit];
  if (known) return known;
  const capital = String.fromCharCode(unit).toUpperCase();
  const code = capital.charCodeAt(0);
  return (capitals[unit] = capital.length === 1 && (unit < 0x80 || code >= 0x80) ? code : unit);
}

/** Finds all secrets, however they are spelled, in one pass whose cost does not grow with their number. */
export class SecretFinder {
  /** Maps the letters of each piece of a secret to that secret's name. */
  readonly #pieces: Node;
  /** Maps each spelling of a letter, in case-folded UTF-16 units, to that letter. */
  readonly #spellings: PrefixTree<number, Letter>;
  /** Has a 1 for each folded unit that can start a piece. */
  readonly #starts = new Uint8Array(0x10000);

  constructor(secrets: readonly Secret[]) {
    const pieces = secrets.flatMap(({ name, value }) => piecesOf(value).map((path) => ({ path, value: name })));
    this.#pieces = new PrefixTree(pieces);
    const letters = new Set<Letter>();
    for (const { path } of pieces) for (const letter of path) letters.add(letter);
    const spellings = [...letters].flatMap((value) =>
      spellingsOf(value).map((text) => ({ path: text.split('').map((unit) => folded(unit.charCodeAt(0))), value })),
    );
    this.#spellings = new PrefixTree(spellings);
    for (const { path, value } of spellings) if (this.#pieces.has(value)) this.#starts[path[0] ?? 0] = 1;
  }

  /** The longest match at each position, in order. Matches may overlap. */
  find(text: string): Finding[] {
    const findings: Finding[] = [];
    for (let start = 0; start < text.length; start++) {
      const found = this.#starts[folded(text.charCodeAt(start))] ? this.#longestAt(text, start) : undefined;
      if (found) findings.push(found);
    }
    return findings;
  }

  #longestAt(text: string, start: number): Finding | undefined {
    let longest: Finding | undefined;
    const open: [Node, number][] = [[this.#pieces, start]];
    // A run of backslashes can be parsed in very many ways that reach the same state, so visited states are skipped.
    let seen: Map<Node, Set<number>> | undefined;
    for (let step; (step = open.pop());) {
      const [node, at] = step;
      if (open.length > 0) seen ??= new Map();
      const places = seen?.get(node);
      if (places?.has(at)) continue;
      seen?.set(node, (places ?? new Set<number>()).add(at));

      const [whole] = node.values;
      const name = whole ?? (isCut(text, at, node.depth) ? node.first : undefined);
      const gain = at - (longest?.end ?? start);
      if (name !== undefined && (gain > 0 || (gain === 0 && longest && whole !== undefined)))
        longest = { start, end: at, name };
      this.#stepsFrom(node, text, at, open);
    }
    return longest;
  }

  /** Adds to `open` each node that the text at `at` can lead to, with the place that follows. */
  #stepsFrom(node: Node, text: string, at: number, open: [Node, number][]): void {
    const dropped = node.child(BREAK);
    if (dropped) open.push([dropped, at]);
    let spelling: PrefixTree<number, Letter> | undefined = this.#spellings;
    for (let end = at; end < text.length && (spelling = spelling.child(folded(text.charCodeAt(end++))));) {
      for (const letter of spelling.values) {
        const next = node.child(letter);
        if (next) open.push([next, end]);
        if (letter === node.key && isWhiteSpace(letter)) open.push([node, end]);
      }
    }
  }
}

function isCut(text: string, at: number, letters: number): boolean {
  const pattern = CUTS.find(({ fromLetters }) => letters >= fromLetters)?.pattern;
  if (!pattern) return false;
  pattern.lastIndex = at;
  return pattern.test(text);
}
