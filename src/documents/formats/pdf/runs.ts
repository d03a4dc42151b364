// pdf.js's pieces of text, placed on the lines that they are drawn in, and each only once.

export interface TextItem {
  str: string;
  dir: string;
  width: number;
  transform: number[];
  hasEOL: boolean;
}

/** A piece of text. Its place is measured along and across its own direction, so a rotated page is like any other. */
export interface Run {
  text: string;
  start: number;
  end: number;
  baseline: number;
  size: number;
  /** The text's direction in whole degrees. */
  angle: number;
  direction: string;
  afterSpace: boolean;
}

/** How far a copy that makes text look bold or shadowed lies from the first, as a share of the font's size. */
const OVERPRINT_SHIFT = 0.12;
/** No kerning draws letters this far into one another. */
const LEAST_OVERLAP = 0.18;
/** Fake bold repeats a letter, a word or a phrase at a time, so no longer repeat is looked for. */
const LONGEST_REPEAT = 200;

export function linesOfRuns(items: TextItem[]): Run[][] {
  const lines: Run[][] = [[]];
  let afterSpace = false;
  for (const item of items) {
    if (item.str.trim()) lines.at(-1)?.push(runOf(item, afterSpace || /^\s/.test(item.str)));
    if (item.str) afterSpace = /\s/.test(item.str.slice(-1));
    if (item.hasEOL) lines.push([]);
  }
  const isCopy = copyFinder();
  return lines.map((line) => withoutRepeats(line, isCopy)).filter((line) => line.length > 0);
}

function withoutRepeats(line: Run[], isCopy: (run: Run) => boolean): Run[] {
  const copies = line.map(isCopy);
  const repeats = line.map((run, index) => (copies[index] ? run.text.length : repeatedLength(line[index - 1], run)));
  return line.flatMap((run, index) => {
    const [before = 0, length = 0, after = 0] = [repeats[index - 1], repeats[index], repeats[index + 1]];
    // One letter can be the same by chance, as in "100" set too tightly. In bold text the letters around it repeat too.
    const isChance = length === 1 && before + after === 0 && !copies[index];
    if (length === 0 || isChance) return run;
    const text = run.text.slice(length);
    return text.trim() ? { ...run, text, start: line[index - 1]?.end ?? run.start, afterSpace: false } : [];
  });
}

function runOf({ str, dir, width, transform }: TextItem, afterSpace: boolean): Run {
  const [a = 1, b = 0, c = 0, d = 1, x = 0, y = 0] = transform;
  const turn = Math.atan2(b, a);
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const start = x * cos + y * sin;
  return {
    text: str.trim(),
    start,
    end: start + width,
    baseline: y * cos - x * sin,
    size: Math.abs(d * cos - c * sin) || 1,
    angle: Math.round((turn * 180) / Math.PI),
    direction: dir,
    afterSpace,
  };
}

/** Tells whether the same text has been drawn at nearly the same place before. */
function copyFinder(): (run: Run) => boolean {
  const squares = new Map<string, Run[]>();
  return (run) => {
    const reach = run.size * OVERPRINT_SHIFT;
    const side = Math.ceil(run.size);
    const keyAt = (along: number, across: number): string =>
      `${Math.floor((run.start + along) / side)} ${Math.floor((run.baseline + across) / side)} ${run.angle} ${run.text}`;
    const corners = new Set([keyAt(-reach, -reach), keyAt(-reach, reach), keyAt(reach, -reach), keyAt(reach, reach)]);
    const isNear = ({ start, baseline }: Run): boolean =>
      Math.abs(start - run.start) < Math.min(reach, (run.end - run.start) / 2) &&
      Math.abs(baseline - run.baseline) < reach;
    if ([...corners].some((key) => squares.get(key)?.some(isNear))) return true;
    const key = keyAt(0, 0);
    squares.set(key, [...(squares.get(key)?.slice(-8) ?? []), run]);
    return false;
  };
}

/**
 * How many characters at the start of `run` are drawn over the same ones at the end of `previous`. pdf.js joins a copy to
 * the text that follows it, so "417 crowns" with a doubled number comes as "417" and "417 crowns".
 */
function repeatedLength(previous: Run | undefined, run: Run): number {
  if (!previous) return 0;
  const overlap = previous.end - run.start;
  const reach = run.size * OVERPRINT_SHIFT;
  const isOver =
    overlap > run.size * LEAST_OVERLAP && run.start > previous.start - reach && run.end > previous.end - reach;
  if (!isOver || run.angle !== previous.angle || Math.abs(run.baseline - previous.baseline) > reach) return 0;
  const letterWidth = (run.end - run.start) / run.text.length;
  for (let length = Math.min(run.text.length, previous.text.length, LONGEST_REPEAT); length > 0; length--) {
    const isAsWide = Math.abs(overlap - length * letterWidth) < (length * letterWidth) / 4 + run.size / 3;
    if (isAsWide && previous.text.endsWith(run.text.slice(0, length))) return length;
  }
  return 0;
}
