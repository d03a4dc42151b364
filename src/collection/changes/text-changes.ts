// Finds the lines that differ, and then the words in them that do.
import { type ChangeObject, diffArrays } from 'diff';
import { isSameClock } from './clocks.js';
import { keyOf, type Piece, piecesOf } from './pieces.js';

export interface TextVersion {
  /** Its white space is single spaces and line ends. */
  text: string;
  fetchedAt?: number;
}

export interface Edit {
  /** The text before and after it, as the page is now. */
  lead: string;
  trail: string;
  removed: string;
  added: string;
}

type Hunk = [before: string, after: string];
interface Range {
  start: number;
  end: number;
}

/** Past these limits, text that differs counts as changed without a closer look. */
const MOST_EDITS = { lines: 1000, words: 400 };
const MOST_EXAMINED_CHARS = 400_000;
const TIMEOUT_MS = 1500;
/** A line as short as this may be the label of the line below it. */
const LONGEST_LABEL = 60;
const CONTEXT_CHARS = 60;
/** Edits with no more than this between them read better as one. */
const JOINED_CHARS = 8;
const SWORN = /canary|канарейк|-----BEGIN PGP SIGNED/i;

export function editsBetween(before: TextVersion, after: TextVersion): Edit[] {
  if (before.text.replaceAll('\n', ' ') === after.text.replaceAll('\n', ' ')) return [];
  const deadline = Date.now() + TIMEOUT_MS;
  const isSworn = SWORN.test(after.text);
  let room = MOST_EXAMINED_CHARS;
  return hunksOf(before.text.split('\n'), after.text.split('\n'), deadline).flatMap((hunk) => {
    const [was, is] = trimmed(hunk);
    room -= was.length + is.length;
    const isExamined = room > 0 && Date.now() < deadline;
    const ranges = isExamined && differingRanges({ ...before, text: was }, { ...after, text: is }, isSworn, deadline);
    return (ranges || [differingMiddle(was, is)]).map(([gone, come]) => editOf(was, is, gone, come));
  });
}

function hunksOf(before: string[], after: string[], deadline: number): Hunk[] {
  const options = { maxEditLength: MOST_EDITS.lines, timeout: (deadline - Date.now()) / 4 };
  // Where a counter differs in each of very many lines, the lines still pair up once their numbers are left aside.
  const blind = (lines: string[]): string[] => lines.map((line) => line.replace(/\d+/g, '0'));
  const changes = diffArrays(before, after, options) ?? diffArrays(blind(before), blind(after), options);
  if (!changes) return [[before.join('\n'), after.join('\n')]];
  let label = '';
  return [...pairsOf(changes, before, after)].flatMap(([was, is]): Hunk[] => {
    const [one, other, above] = [was.join('\n'), is.join('\n'), label];
    label = one === other && one.length <= LONGEST_LABEL ? `${one}\n` : '';
    return one === other ? [] : [[above + one, above + other]];
  });
}

/** Each pair of items that a diff has lined up, and each run of items that stands in the place of another. */
function* pairsOf<Item>(
  changes: ChangeObject<string[]>[],
  before: Item[],
  after: Item[],
): Generator<[Item[], Item[], isLinedUp: boolean]> {
  let [old, fresh, gone, come] = [0, 0, 0, 0];
  for (const { added, removed, count } of [...changes, { added: false, removed: false, count: 0 }]) {
    if (removed) gone += count;
    else if (added) come += count;
    else {
      if (gone + come > 0) yield [before.slice(old, (old += gone)), after.slice(fresh, (fresh += come)), false];
      for (let step = 0; step < count; step++) yield [before.slice(old, ++old), after.slice(fresh, ++fresh), true];
      [gone, come] = [0, 0];
    }
  }
}

/** Without the long stretches that are alike at both ends of a very long line. */
function trimmed([was, is]: Hunk): Hunk {
  const [gone, come] = differingMiddle(was, is);
  const around = (text: string, { start, end }: Range): string => text.slice(Math.max(start - 500, 0), end + 500);
  return [around(was, gone), around(is, come)];
}

function differingMiddle(was: string, is: string): [Range, Range] {
  const shorter = Math.min(was.length, is.length);
  let [start, tail] = [0, 0];
  while (start < shorter && was[start] === is[start]) start++;
  while (tail < shorter - start && was[was.length - 1 - tail] === is[is.length - 1 - tail]) tail++;
  return [
    { start, end: was.length - tail },
    { start, end: is.length - tail },
  ];
}

function differingRanges(
  before: TextVersion,
  after: TextVersion,
  isSworn: boolean,
  deadline: number,
): [Range, Range][] | undefined {
  const [old, fresh] = [piecesOf(before.text), piecesOf(after.text)];
  const options = { maxEditLength: MOST_EDITS.words, timeout: deadline - Date.now() };
  const changes = diffArrays(old.map(keyOf), fresh.map(keyOf), options);
  if (!changes) return undefined;
  const isAlike = (one?: Piece, other?: Piece): boolean =>
    !one ||
    !other ||
    !['age', 'moment'].includes(one.kind) ||
    one.text.replaceAll('\n', ' ') === other.text.replaceAll('\n', ' ') ||
    (Date.now() < deadline && isSameClock({ ...before, piece: one }, { ...after, piece: other }, isSworn));
  const ranges: [Range, Range][] = [];
  let [oldEnd, freshEnd] = [0, 0];
  for (const [was, is, isLinedUp] of pairsOf(changes, old, fresh)) {
    const [gone, come] = [rangeOf(was, oldEnd), rangeOf(is, freshEnd)];
    [oldEnd, freshEnd] = [gone.end, come.end];
    if (isLinedUp && isAlike(was[0], is[0])) continue;
    const last = ranges.at(-1);
    if (last && come.start - last[1].end <= JOINED_CHARS) [last[0].end, last[1].end] = [gone.end, come.end];
    else ranges.push([gone, come]);
  }
  return ranges;
}

function rangeOf(pieces: Piece[], otherwise: number): Range {
  return { start: pieces[0]?.start ?? otherwise, end: pieces.at(-1)?.end ?? otherwise };
}

function editOf(was: string, is: string, gone: Range, come: Range): Edit {
  // A word that is partly changed, such as a version or an address, is shown whole.
  const leadIn = (text: string, { start }: Range): string => text.slice(Math.max(start - CONTEXT_CHARS, 0), start);
  const [lead, trail] = [leadIn(is, come), is.slice(come.end, come.end + CONTEXT_CHARS)];
  const isReplaced = gone.end > gone.start && come.end > come.start;
  const head = isReplaced ? (/[\w.-]*$/.exec(lead)?.[0] ?? '') : '';
  const tail = isReplaced ? (/^(?:[.-]?\w)*/.exec(trail)?.[0] ?? '') : '';
  const [start, end] = [leadIn(was, gone).endsWith(head) ? head : '', was.startsWith(tail, gone.end) ? tail : ''];
  return {
    lead: lead.slice(0, lead.length - start.length),
    removed: start + was.slice(gone.start, gone.end) + end,
    added: start + is.slice(come.start, come.end) + end,
    trail: trail.slice(end.length),
  };
}
