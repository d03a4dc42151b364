// A line that is shown without its neighbours, as in a report, does not say which of ten Remove buttons it is.
import { outlinePattern } from '../../common/outline-pattern.js';
import { clip, collapseSpace } from '../../common/text.js';
import { elementOf, hasRef } from '../calls/element-refs.js';
import { renderedParent } from '../dom/tree.js';
import { outline, type OutlineOptions, type DocumentOutline } from './outline-walk.js';

const LONGEST_ROW_NAME = 60;
const READ_CHARS = 400;
const QUOTED = /"(?:[^"\\]|\\.)*"/g;
const CONTROL_LINE =
  /^ *(?:- (?:[\w-]+\. )?)?((?:button|link|clickable|checkbox|radio|switch|textbox|spinbutton|slider|combobox|menuitem)(?: "(?:[^"\\]|\\.)*")?) \[ref=(e\d+)\]( \[hint=".*?"\])?/;

/** Names the row of each control that shares its role and name with another among some lines of an outline. */
export class RowNames {
  readonly #twins = new Map<string, Set<string>>();
  /** For each role and name, how many such controls each element holds. */
  readonly #counts = new Map<string, Map<Node, number>>();

  constructor(lines: string[]) {
    for (const { kind, ref } of lines.flatMap((line) => controlOn(line) ?? []))
      this.#twins.set(kind, (this.#twins.get(kind) ?? new Set<string>()).add(ref));
  }

  /** The line, ending in `[in="…"]` if it needs that. */
  readonly named = (line: string): string => {
    const control = controlOn(line);
    const name = control && this.#isTwin(line) && this.#rowName(control.kind, control.ref);
    return name ? `${line} [in=${JSON.stringify(clip(name, LONGEST_ROW_NAME))}]` : line;
  };

  #isTwin(line: string): boolean {
    return (this.#twins.get(controlOn(line)?.kind ?? '')?.size ?? 0) > 1;
  }

  #rowName(kind: string, ref: string): string {
    const counts = this.#countsOf(kind);
    let row = presentElement(ref);
    if (!row) return '';
    let parent = renderedParent(row);
    for (; parent && counts.get(parent) === 1; parent = renderedParent(parent)) row = parent;
    return this.#wordsOf(row) || (parent ? this.#wordsBeside(row, parent, counts) : '');
  }

  /** Where no element wraps a row, its words lie between the controls. The first control shows on which side. */
  #wordsBeside(row: Node, parent: Element, counts: Map<Node, number>): string {
    const wordsFrom = (start: Node | null, step: 'previousSibling' | 'nextSibling'): string => {
      const words: string[] = [];
      for (let node = start?.[step]; node && !counts.has(node); node = node[step]) words.push(this.#wordsOf(node));
      return (step === 'nextSibling' ? words : words.reverse()).filter(Boolean).join(' ');
    };
    let [first, last] = [parent.firstElementChild, parent.lastElementChild];
    while (first && !counts.has(first)) first = first.nextElementSibling;
    while (last && !counts.has(last)) last = last.previousElementSibling;
    const lead = wordsFrom(first, 'previousSibling') !== '' || wordsFrom(last, 'nextSibling') === '';
    return wordsFrom(row, lead ? 'previousSibling' : 'nextSibling');
  }

  #wordsOf(node: Node): string {
    if (!(node instanceof Element)) return node instanceof Text ? collapseSpace(node.data) : '';
    const lines = outline(node, { maxChars: READ_CHARS, probe: false }).parts.flatMap(({ text }) => text.split('\n'));
    const own = lines.map((line) => (this.#isTwin(line) ? (/\[value=.*?"\]/.exec(line)?.[0] ?? '') : line));
    const quoted =
      own
        .join(' ')
        .replace(/\[(hint|url|options)=".*?\]/g, '')
        .match(QUOTED) ?? [];
    return quoted.map((each) => JSON.parse(each) as string).join(' ');
  }

  #countsOf(kind: string): Map<Node, number> {
    let counts = this.#counts.get(kind);
    if (counts) return counts;
    this.#counts.set(kind, (counts = new Map<Node, number>()));
    for (const ref of this.#twins.get(kind) ?? [])
      for (let outer = presentElement(ref); outer; outer = renderedParent(outer))
        counts.set(outer, (counts.get(outer) ?? 0) + 1);
    return counts;
  }
}

/** The outline, in which the lines that a search for `options.rowsFor` will find name their rows. */
export function outlineNamingRows(root: Element | undefined, options: OutlineOptions): DocumentOutline {
  const read = outline(root, options);
  if (options.rowsFor === undefined) return read;
  const rows = new RowNames(read.parts.flatMap(({ text }) => text.split('\n')));
  const wanted = outlinePattern(options.rowsFor);
  for (const part of read.parts)
    part.text = part.text.replace(/[^\n]+/g, (line) => (line.search(wanted) < 0 ? line : rows.named(line)));
  return read;
}

function controlOn(line: string): { kind: string; ref: string } | undefined {
  const [, name, ref, hint = ''] = CONTROL_LINE.exec(line) ?? [];
  return ref === undefined ? undefined : { kind: `${name}${hint}`, ref };
}

function presentElement(ref: string): Element | undefined {
  return hasRef(ref) ? elementOf(ref) : undefined;
}
