// WebDriver's pointer actions never finish a drag session in Firefox, so HTML drag and drop gets its events by hand.
import { renderedParent } from '../../dom/tree.js';
import { elementAt, isHitOn, type Point } from './pointing.js';
import { pressAllowsNativeDrag, swallow } from './press-guard.js';

const PAST_MIDDLE = 2;

let drag: { source: Element; dataTransfer: DataTransfer; over?: Element; accepted?: boolean } | undefined;

function fire(target: Element, type: string, { x, y }: Point, relatedTarget?: Element): boolean {
  const place = { clientX: x, clientY: y, screenX: x, screenY: y, buttons: 1, relatedTarget };
  const { dataTransfer } = drag ?? {};
  return target.dispatchEvent(
    new DragEvent(type, { bubbles: true, cancelable: true, composed: true, dataTransfer, ...place }),
  );
}

/**
 * With the button down at a point, begins HTML drag and drop if the browser would. Many libraries make an item draggable
 * only when it is pressed.
 */
export function beginNativeDrag(from: Point): boolean {
  swallow(/dragstart/);
  let source = elementAt(from);
  while (source && !(source as Partial<HTMLElement>).draggable) source = renderedParent(source);
  if (!source || !pressAllowsNativeDrag()) return false;
  drag = { source, dataTransfer: new DataTransfer() };
  const address = (source as Partial<HTMLAnchorElement>).href ?? (source as Partial<HTMLImageElement>).src;
  if (address) for (const type of ['text/uri-list', 'text/plain']) drag.dataTransfer.setData(type, address);
  if (!fire(source, 'dragstart', from)) {
    drag = undefined;
    return false;
  }
  // In a real drag, a page gets pointercancel here and no more pointer events after it.
  source.dispatchEvent(new PointerEvent('pointercancel', { bubbles: true, composed: true, pointerType: 'mouse' }));
  swallow(/./);
  return true;
}

/** Drops just past the target's middle, since a sortable list swaps two items only once the pointer has passed it. */
export function dropPoint(end: Element, from: Point, { x, y }: Point): Point {
  const [across, down] = [x - from.x, y - from.y];
  const past =
    Math.abs(across) > Math.abs(down)
      ? { x: x + Math.sign(across) * PAST_MIDDLE, y }
      : { x, y: y + Math.sign(down) * PAST_MIDDLE };
  return isHitOn(end, elementAt(past)) ? past : { x, y };
}

export function dragOver(point: Point): void {
  const over = elementAt(point);
  if (!drag || !over) return;
  fire(drag.source, 'drag', point);
  if (over !== drag.over) {
    fire(over, 'dragenter', point, drag.over);
    if (drag.over) fire(drag.over, 'dragleave', point, over);
  }
  drag.over = over;
  drag.dataTransfer.dropEffect = /^(copy|link)/.exec(drag.dataTransfer.effectAllowed)?.[0] === 'copy' ? 'copy' : 'move';
  // A page accepts a drop by cancelling dragover.
  drag.accepted = !fire(over, 'dragover', point);
}

/** Ends the drag, with a drop if that is wanted and accepted. Says whether there was one. */
export function endNativeDrag(point: Point, drop: boolean): boolean {
  if (!drag) return false;
  const { source, over, dataTransfer } = drag;
  const dropped = drop && drag.accepted === true;
  if (!dropped) dataTransfer.dropEffect = 'none';
  if (over) fire(over, dropped ? 'drop' : 'dragleave', point);
  fire(source, 'dragend', point);
  drag = undefined;
  return dropped;
}

/** Letting go where the drag began must not count as a click. */
export function cancelDrag(from: Point): void {
  swallow(/click|dragstart/);
  endNativeDrag(from, false);
}
