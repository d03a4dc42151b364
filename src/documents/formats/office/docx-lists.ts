// The lists that a docx defines, and the numbers that Word shows for their paragraphs.
import { spelled } from '../../../common/numerals.js';
import { attribute, child, descendants, elementsIn, type XmlElement } from '../../containers/xml.js';
import { isOn, settingOf, type Styles } from './docx-styles.js';

const DEEPEST_LEVEL = 8;

interface Level {
  format: string;
  /** Such as `%1.%2)`, where `%1` stands for the number of the outermost level. */
  pattern: string;
  start: number;
  /** It starts again after a paragraph of any level before this one. */
  restartsBefore: number;
  /** Legal numbering shows the outer levels in digits. */
  isLegal: boolean;
  style?: string;
}

/** A `w:num`. All that share a `sequence` count as one list, so "Restart at 1" also holds for the paragraphs that follow. */
export interface List {
  sequence: XmlElement;
  levels: (Level | undefined)[];
  /** The numbers at which its levels start when it is first used. */
  restarts: Map<number, number>;
}

const LATIN = 'abcdefghijklmnopqrstuvwxyz';
const RUSSIAN = 'абвгдежзиклмнопрстуфхцчшщыэюя';
const ALPHABETS = new Map([
  ['lowerLetter', LATIN],
  ['upperLetter', LATIN.toUpperCase()],
  ['russianLower', RUSSIAN],
  ['russianUpper', RUSSIAN.toUpperCase()],
]);
const MOST_REPEATED_LETTERS = 30;

/** By `numId`. */
export function listsIn(numbering: XmlElement, styles: Styles): Map<string | undefined, List> {
  const byId = (name: string): Map<string | undefined, XmlElement> =>
    new Map(elementsIn(numbering, name).map((each) => [attribute(each, `${name}Id`), each]));
  const [sequences, nums] = [byId('abstractNum'), byId('num')];
  const sequenceOf = (num?: XmlElement): XmlElement | undefined => sequences.get(settingOf(num, 'abstractNumId'));
  const lists = new Map<string | undefined, List>();
  for (const [id, num] of nums) {
    const own = sequenceOf(num);
    const [listStyle] = styles.chain(settingOf(own, 'numStyleLink'));
    const linked = listStyle && nums.get(settingOf(listStyle, 'pPr', 'numPr', 'numId'));
    const sequence = sequenceOf(linked) ?? own;
    if (!sequence) continue;
    const list: List = { sequence, levels: [], restarts: new Map() };
    const overrides = elementsIn(num, 'lvlOverride');
    for (const level of [sequence, ...overrides].flatMap((each) => elementsIn(each, 'lvl')))
      list.levels[depthOf(attribute(level, 'ilvl'))] = levelOf(level);
    for (const override of overrides) {
      const start = settingOf(override, 'startOverride');
      if (start !== undefined) list.restarts.set(depthOf(attribute(override, 'ilvl')), Number(start) || 0);
    }
    lists.set(id, list);
  }
  return lists;
}

export function depthOf(value: string | undefined): number {
  return Math.min(Math.max(Math.trunc(Number(value)) || 0, 0), DEEPEST_LEVEL);
}

function levelOf(level: XmlElement): Level {
  return {
    // A format of a newer Word is followed by the one that older programs show.
    format: attribute(descendants(level, /^numFmt$/).at(-1), 'val') ?? 'decimal',
    pattern: settingOf(level, 'lvlText') ?? `%${depthOf(attribute(level, 'ilvl')) + 1}.`,
    start: Number(settingOf(level, 'start')) || 0,
    restartsBefore: Number(settingOf(level, 'lvlRestart') ?? DEEPEST_LEVEL),
    isLegal: isOn(child(level, 'isLgl')),
    style: settingOf(level, 'pStyle'),
  };
}

/** Counts the paragraphs of one story, such as the body or the footnotes, in the order in which they stand. */
export class Counter {
  readonly #numbers = new Map<XmlElement, (number | undefined)[]>();
  readonly #usedDepths = new Map<List, Set<number>>();

  /** The label of the next paragraph, such as `2.1)`. */
  next(list: List, depth: number): string {
    const { sequence, levels, restarts } = list;
    const numbers = this.#numbers.get(sequence) ?? [];
    const used = this.#usedDepths.get(list) ?? new Set();
    this.#numbers.set(sequence, numbers);
    this.#usedDepths.set(list, used);
    const startOf = (at: number): number => restarts.get(at) ?? levels[at]?.start ?? 1;
    const last = restarts.has(depth) && !used.has(depth) ? undefined : numbers[depth];
    used.add(depth);
    numbers[depth] = last === undefined ? startOf(depth) : last + 1;
    // A level that was skipped counts as used, so 2.1.1 is followed by 2.2.
    for (let outer = 0; outer < depth; outer++) numbers[outer] ??= startOf(outer);
    for (let inner = depth + 1; inner < numbers.length; inner++)
      if (depth < (levels[inner]?.restartsBefore ?? DEEPEST_LEVEL)) numbers[inner] = undefined;
    const { pattern = '', isLegal = false } = levels[depth] ?? {};
    return pattern.replace(/%([1-9])/g, (_, place: string) => {
      const at = Number(place) - 1;
      const format = levels[at]?.format ?? 'decimal';
      return written(numbers[at] ?? startOf(at), isLegal && format !== 'decimalZero' ? 'decimal' : format);
    });
  }
}

function written(number: number, format: string): string {
  if (format === 'none' || format === 'bullet') return '';
  if (format === 'decimalZero') return String(number).padStart(2, '0');
  const alphabet = ALPHABETS.get(format);
  if (!alphabet || number < 1) return spelled(number, format.replace('Roman', '-roman'));
  // Word goes on from z with aa and bb, and begins again after thirty letters.
  const index = (number - 1) % (alphabet.length * MOST_REPEATED_LETTERS);
  return alphabet.charAt(index % alphabet.length).repeat(Math.floor(index / alphabet.length) + 1);
}
