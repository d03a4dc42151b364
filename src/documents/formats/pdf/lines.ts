// Makes a line's runs into cells, which are stretches of text with a wide gap between them.
import type { Run } from './runs.js';

export interface Cell {
  text: string;
  start: number;
  end: number;
}

export interface Line {
  /** The line's cells, in reading order. */
  cells: Cell[];
  baseline: number;
  size: number;
  angle: number;
}

/** These gaps are shares of the font's size. */
const CELL_GAP = 0.8;
const WORD_GAP = 0.15;

export function lineOf(drawn: Run[]): Line {
  const runs = isDrawnBackwards(drawn) ? rightToLeft(drawn) : drawn;
  const { baseline = 0, size = 1, angle = 0 } = runs[0] ?? {};
  const isStraight = runs.every((run) => run.direction !== 'ttb' && run.angle === angle);
  const isRightToLeft = runs.some((run) => run.direction === 'rtl');
  const cells: Cell[] = [];
  let last: Run | undefined;
  let isRaised = false;
  for (const run of runs) {
    const cell = cells.at(-1);
    const gap = cell ? Math.max(run.start - cell.end, cell.start - run.end) : 0;
    const isBefore = cell !== undefined && !isRightToLeft && run.end < cell.start + run.size * WORD_GAP;
    if (!cell || !last || (isStraight && (isBefore || gap > Math.max(run.size, last.size) * CELL_GAP))) {
      cells.push({ text: run.text, start: run.start, end: run.end });
      isRaised = false;
    } else {
      const isLevel = run.direction !== 'ttb' && run.angle === last.angle;
      const isSpaced = run.afterSpace || (isStraight && gap > run.size * WORD_GAP && run.end < cell.start);
      // Without a mark, 10 with a footnote or exponent 3 would read as 103.
      const rises = isLevel && !isSpaced && run.baseline - last.baseline > last.size / 5 && run.size < last.size * 0.9;
      const falls = isLevel && isRaised && run.baseline < last.baseline - 1;
      cell.text += `${rises ? '^' : isSpaced || falls ? ' ' : ''}${run.text}`;
      [cell.start, cell.end] = [Math.min(cell.start, run.start), Math.max(cell.end, run.end)];
      isRaised = rises;
    }
    last = run;
  }
  return { cells: isRightToLeft ? cells : leftToRight(cells, size), baseline, size, angle };
}

/** Cells that lie over one another, as the parts of a formula do, stay in the order in which they are drawn. */
function leftToRight(cells: Cell[], size: number): Cell[] {
  const sorted = cells.toSorted((one, other) => one.start - other.start);
  const isApart = sorted.every((cell, index) => cell.start > (sorted[index - 1]?.end ?? -Infinity) - size / 2);
  return isApart ? sorted : cells;
}

/** Whether the line is in a script that runs from right to left, and has its words drawn from the left. */
function isDrawnBackwards(runs: Run[]): boolean {
  const own = runs.filter(({ direction }) => direction === 'rtl');
  const lengthOf = (some: Run[]): number => some.reduce((sum, { text }) => sum + text.length, 0);
  const steps = own.slice(1).map((run, before) => run.start - (own[before]?.start ?? 0));
  return lengthOf(own) > lengthOf(runs) / 2 && steps.filter((step) => step > 0).length > steps.length / 2;
}

/** Numbers and foreign words within the line keep their own order. */
function rightToLeft(runs: Run[]): Run[] {
  const isForeign = (run: Run | undefined): boolean => run?.direction === 'ltr' && /[\p{L}\p{N}]/u.test(run.text);
  const touch = (left: Run | undefined, right: Run): boolean => left?.direction === 'ltr' && !right.afterSpace;
  const groups: Run[][] = [];
  for (const [index, run] of runs.entries()) {
    const before = runs[index - 1];
    const goesOn = run.direction === 'ltr' && (touch(before, run) || (isForeign(before) && isForeign(run)));
    if (goesOn && before && run.start - before.end < run.size * CELL_GAP) groups.at(-1)?.push(run);
    else groups.push([run]);
  }
  return groups
    .map((group, index) =>
      group.map((run, place) =>
        place > 0 ? run : { ...run, afterSpace: groups[index + 1]?.[0]?.afterSpace ?? false },
      ),
    )
    .reverse()
    .flat();
}
