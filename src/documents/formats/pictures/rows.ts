// Tesseract gives the columns of a table one after another, which parts each figure from its name.
import { type Finding, letterCount, type Line, median, type Word } from './words.js';

interface Placed extends Line {
  left: number;
  right: number;
  /** How far down the line would be on a page that lay straight. */
  level: number;
  height: number;
}

/** Puts columns of figures or single words into rows with the column beside them. Columns of prose stay apart. */
export function joinTableRows({ lines, slope }: Finding): Line[] {
  const placed = lines.map((line) => place(line, slope));
  const blocks = new Map<string, Placed[]>();
  for (const line of placed) blocks.set(line.block, [...(blocks.get(line.block) ?? []), line]);
  const tables = new Map([...blocks].map(([name, block]) => [name, new Set(block)]));
  for (const [name, block] of blocks) {
    if (!isColumnOfCells(block)) continue;
    for (const neighbour of neighboursOf(block, placed)) {
      const table = new Set([...(tables.get(name) ?? []), ...(tables.get(neighbour.block) ?? [])]);
      for (const line of table) tables.set(line.block, table);
    }
  }
  return [...new Set(tables.values())].flatMap((table) => {
    const cells = [...table];
    return cells.every(({ block }) => block === cells[0]?.block) ? cells : rowsOf(cells);
  });
}

function place(line: Line, slope: number): Placed {
  const { words } = line;
  return {
    ...line,
    left: Math.min(...words.map(({ left }) => left)),
    right: Math.max(...words.map(({ left, width }) => left + width)),
    level: median(words.map(({ left, top, width, height }) => top + height / 2 - slope * (left + width / 2))),
    height: median(words.map(({ height }) => height)),
  };
}

function isColumnOfCells(block: Placed[]): boolean {
  const isFigure = ({ text }: Word): boolean => /\d/.test(text);
  const cells = block.filter(
    ({ words }) => words.length <= 2 || letterCount(words.filter(isFigure)) >= letterCount(words) / 2,
  );
  return cells.length >= block.length * 0.7;
}

function isSameRow(a: Placed, b: Placed): boolean {
  return Math.abs(a.level - b.level) < 0.6 * Math.min(a.height, b.height);
}

/** The nearest line to the left of each cell, or else to the right. None, if most cells stand alone. */
function neighboursOf(block: Placed[], all: Placed[]): Placed[] {
  const neighbours = block.flatMap((cell) => {
    const row = all.filter((line) => line.block !== cell.block && isSameRow(line, cell));
    row.sort((a, b) => a.left - b.left);
    return row.findLast(({ right }) => right <= cell.left) ?? row.find(({ left }) => left >= cell.right) ?? [];
  });
  // A lone word beside a column of prose is the end of a paragraph, or a heading.
  const isStray =
    block.length === 1 && !/\d/.test(block[0]?.words[0]?.text ?? '') && neighbours[0]?.words[4] !== undefined;
  return neighbours.length >= block.length / 2 && !isStray ? neighbours : [];
}

function rowsOf(cells: Placed[]): Line[] {
  const rows: Placed[][] = [];
  for (const cell of cells.toSorted((a, b) => a.level - b.level)) {
    const row = rows.at(-1);
    if (row?.[0] && isSameRow(row[0], cell)) row.push(cell);
    else rows.push([cell]);
  }
  return rows.map((row) => ({
    block: row[0]?.block ?? '',
    words: row.sort((a, b) => a.left - b.left).flatMap(({ words }) => words),
  }));
}
