// Firefox scrolls a pane by at most its own size for one turn of the wheel, whatever the turn's distance.
import { frameIn } from '../../dom/frames.js';
import { queryAll } from '../../dom/tree.js';
import { elementAt, type Point } from './pointing.js';
import { boxesAround, root, scrolls } from './scrolling.js';

const AXES = [
  { axis: 'x', side: 'left', offset: 'scrollLeft' },
  { axis: 'y', side: 'top', offset: 'scrollTop' },
] as const;

export interface Travel extends Point {
  /** The page cancelled the wheel event in order to handle it itself. */
  taken: boolean;
  /** Some box in this document can still scroll in the wheel's direction. */
  hasRoom: boolean;
}

let turn: { delta: Point; starts: Map<Element, Point>; event?: Event } | undefined;

/** Notes where each box stands that a turn at `point` might move. Without a point, the turn is in one of the frames. */
export function beginTravel(point: Point | undefined, delta: Point): void {
  const under = point ? [elementAt(point) ?? root()] : queryAll('iframe,frame,object,embed').filter(frameIn);
  const boxes = [...under.flatMap(boxesAround), root()];
  turn = { delta, starts: new Map(boxes.map((box) => [box, { x: box.scrollLeft, y: box.scrollTop }])) };
  addEventListener('wheel', noteTurn, { capture: true, passive: true, once: true });
}

function noteTurn(event: Event): void {
  if (turn) turn.event = event;
}

function hasRoom(box: Element, axis: 'x' | 'y', delta: number): boolean {
  if (delta === 0 || (box !== root() && !scrolls(box, axis))) return false;
  const limits = box as Element & Record<`scroll${'Left' | 'Top'}${'Min' | 'Max'}`, number | undefined>;
  const offset = axis === 'x' ? 'scrollLeft' : 'scrollTop';
  return Math.abs((limits[`${offset}${delta > 0 ? 'Max' : 'Min'}`] ?? 0) - box[offset]) >= 1;
}

/** How far the wheel has scrolled things so far, or undefined if it turned in another document. */
export function travelSoFar(): Travel | undefined {
  if (!turn) return undefined;
  const travel = { x: 0, y: 0, taken: turn.event?.defaultPrevented ?? false, hasRoom: false };
  for (const { axis, offset } of AXES) {
    const moved = [...turn.starts].find(([box, start]) => box.isConnected && box[offset] !== start[axis]);
    if (moved) travel[axis] = Math.round(moved[0][offset] - moved[1][axis]);
    const delta = turn.delta[axis];
    travel.hasRoom ||= [...turn.starts.keys()].some((box) => hasRoom(box, axis, delta));
  }
  return travel;
}

/** Moves the box that the browser chose to scroll the rest of the way. */
export function completeTravel(): void {
  removeEventListener('wheel', noteTurn, true);
  if (!turn) return;
  for (const { axis, side, offset } of AXES) {
    const delta = turn.delta[axis];
    const moved = [...turn.starts].find(([box, start]) => (box[offset] - start[axis]) * delta > 0);
    if (!moved) continue;
    const [box, start] = moved;
    if (Math.abs(box[offset] - start[axis]) < Math.abs(delta))
      box.scrollTo({ [side]: start[axis] + delta, behavior: 'instant' });
  }
}
