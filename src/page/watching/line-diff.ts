export interface LineDiff {
  added: string[];
  removed: string[];
  /** The lines that stayed but changed their order, in the new order. */
  reordered: string[];
}

export function diffLines(before: string[], after: string[]): LineDiff {
  const [added, keptAfter] = partition(after, before);
  const [gone, keptBefore] = partition(before, after);
  // An element that only changed its state is shown once, as it is now.
  const stillThere = new Set(added.map(refIn).filter(Boolean));
  const removed = gone.filter((line) => !stillThere.has(refIn(line)));
  // Where a line occurs twice, it is unknown which of them stayed.
  const repeated = new Set([
    ...partition(before, [...new Set(before)])[0],
    ...partition(after, [...new Set(after)])[0],
  ]);
  const [was, is] = [keptBefore, keptAfter].map((lines) => lines.filter((line) => !repeated.has(line))) as [
    string[],
    string[],
  ];
  const moved = (line: string, index: number): boolean => line !== was[index];
  const [first, last] = [is[is.findIndex(moved)], is[is.findLastIndex(moved)]];
  if (first === undefined || last === undefined) return { added, removed, reordered: [] };
  return { added, removed, reordered: keptAfter.slice(keptAfter.indexOf(first), keptAfter.indexOf(last) + 1) };
}

export function refIn(line: string): string | undefined {
  return /\[ref=(e\d+)\]/.exec(line)?.[1];
}

/** Splits `lines` into those that `others` lacks and those that it shares, counting each occurrence. */
export function partition(lines: string[], others: string[]): [own: string[], shared: string[]] {
  const counts = new Map<string, number>();
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1);
  const parts: [string[], string[]] = [[], []];
  for (const line of lines) {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    parts[count > 0 ? 1 : 0].push(line);
  }
  return parts;
}
