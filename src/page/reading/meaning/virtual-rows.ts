// A virtual grid that does not state its size gives it away by a pane that scrolls much further than its rows reach.
import { styleOf, styleValue, textOf } from '../../dom/quick-dom.js';

const FEWEST_ROWS = 3;
const LEAST_RATIO = 1.5;

/** About how many rows there are in all. Undefined if the page seems to hold them all. */
export function estimatedRows(table: Element, rowSelector: string): number | undefined {
  const row = table.querySelector(`:is(${rowSelector}):nth-child(${FEWEST_ROWS})`);
  const pane = row && paneOf(row, table);
  if (!pane) return undefined;
  const boxes = [...pane.querySelectorAll(rowSelector)]
    .filter((each) => textOf(each).trim() !== '' || each.querySelector('img'))
    .map((each) => each.getBoundingClientRect())
    .filter(({ height }) => height > 0);
  const top = boxes.reduce((least, box) => Math.min(least, box.top), Infinity);
  const covered = boxes.reduce((most, box) => Math.max(most, box.bottom), -Infinity) - top;
  const isVirtual =
    boxes.length >= FEWEST_ROWS && pane.scrollHeight > Math.max(covered, pane.clientHeight) * LEAST_RATIO;
  const lines = new Set(boxes.map((box) => Math.round(box.top))).size;
  return isVirtual ? Number(((lines * pane.scrollHeight) / covered).toPrecision(2)) : undefined;
}

/** The nearest element that scrolls this row, if it holds nothing but the table. */
function paneOf(row: Element, table: Element): Element | undefined {
  for (let each = row.parentElement; each && each !== document.body; each = each.parentElement) {
    if (!/^(auto|scroll)$/.test(styleValue(styleOf(each), 'overflow-y')) || each.scrollHeight <= each.clientHeight + 1)
      continue;
    if (table.contains(each)) return each;
    const hasPictures = [...each.querySelectorAll('img,svg,canvas,video,iframe')].some(
      (other) => !table.contains(other),
    );
    return hasPictures || textOf(each).trim() !== textOf(table).trim() ? undefined : each;
  }
  return undefined;
}
