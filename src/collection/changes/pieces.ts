// Cuts text into the pieces that are compared: words, and whatever may be a time or a counter as one piece each.
import { countersIn } from './counters.js';
import { linkKey } from './link-changes.js';
import { shapeOf, timeWords, TOKEN } from './time-words.js';

export interface Piece {
  kind: 'word' | 'counter' | 'address' | 'age' | 'moment';
  text: string;
  start: number;
  end: number;
}

const ADDRESS = /\bhttps?:\/\/[^\s<>"()[\]]{1,2000}/g;
/** What stands between the numbers and names of a date. */
const JOINTS = new Set(
  '- / . , + at de of the um à a в г t z st nd rd th am pm utc gmt 年 月 日 时 時 分 秒 星 期 周 년 월 일'.split(' '),
);
const LONGEST_MOMENT = 24;

export function piecesOf(text: string): Piece[] {
  const counters = countersIn(text);
  const addresses = new Map([...text.matchAll(ADDRESS)].map(({ index, 0: found }) => [index, index + found.length]));
  const tokens = [...text.matchAll(TOKEN)].map(({ index, 0: found }): Piece => ({
    kind: 'word',
    text: found,
    start: index,
    end: index + found.length,
  }));
  const shapes = tokens.map((token) => shapeOf(token.text));
  const pieces: Piece[] = [];
  for (const [index, token] of tokens.entries()) {
    const { start } = token;
    if (start < (pieces.at(-1)?.end ?? 0)) continue;
    const upTo = (length: number): number | undefined => (length > 0 ? tokens[index + length - 1]?.end : undefined);
    const piece = (kind: Piece['kind'], end: number | undefined): Piece | undefined =>
      end === undefined ? undefined : { kind, text: text.slice(start, end), start, end };
    pieces.push(
      piece('address', addresses.get(start)) ??
        piece('counter', counters.get(start)) ??
        piece('age', upTo(lengthOfAge(shapes, index))) ??
        piece('moment', upTo(lengthOfMoment(index))) ??
        token,
    );
  }
  return pieces;

  function lengthOfMoment(first: number): number {
    const { names } = timeWords();
    let [length, weight] = [0, 0];
    for (let index = first; index < first + LONGEST_MOMENT; index++) {
      const [token, shape = ''] = [tokens[index], shapes[index]];
      if (!token) break;
      const isOwn =
        index > first &&
        (text[token.start - 1] === '\n' || counters.has(token.start) || lengthOfAge(shapes, index) > 0);
      const isPart = shape === '0' || names.has(shape);
      if (isOwn || !(isPart || (index > first && JOINTS.has(shape)))) break;
      if (isPart || /^[ap]m$/.test(shape)) length = index - first + 1;
      if (isPart) weight += /\d:\d\d|\d\.\d\d?\.\d\d/.test(token.text) ? 3 : 1;
    }
    return weight >= 3 ? length : 0;
  }
}

/** Pieces with one key are lined up with each other. Whether they differ is judged afterwards. */
export function keyOf({ kind, text }: Piece): string {
  if (kind === 'address') return linkKey(text);
  return kind === 'word' ? text : kind === 'counter' ? ' counter' : ' time';
}

function lengthOfAge(shapes: string[], first: number): number {
  const { ages } = timeWords();
  let [phrase, length] = [shapes[first] ?? '', 0];
  for (let next = first + 1; ages.has(phrase); phrase += ` ${shapes[next++]}`)
    if (ages.get(phrase)) length = next - first;
  return length;
}
