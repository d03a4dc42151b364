// Code editors, maps and slide shows move their content themselves when the wheel turns, and have no pane to scroll.
import { isInside } from '../../dom/tree.js';
import { listenersRun } from '../drawing.js';
import { elementAt, type Point } from './pointing.js';

/** A watch that was never ended, because its call was cut short, must not swallow later input. */
const LIFETIME_MS = 5000;

let watch: { turned: boolean; ignored: boolean; expiresAt: number } | undefined;

/** Gives a point over the target, or the middle of the viewport, and watches whether the page takes the wheel there. */
export function watchWheel(target: Element | undefined): Point | undefined {
  if (!listenersRun()) return undefined;
  const box = target?.getBoundingClientRect() ?? new DOMRect(0, 0, innerWidth, innerHeight);
  const middle = (from: number, to: number, size: number): number =>
    Math.floor((Math.max(from, 0) + Math.min(to, size)) / 2);
  const point = { x: middle(box.left, box.right, innerWidth), y: middle(box.top, box.bottom, innerHeight) };
  const hit = elementAt(point);
  if (!hit || (target && !isInside(hit, target) && !isInside(target, hit))) return undefined;
  watch = { turned: false, ignored: false, expiresAt: Date.now() + LIFETIME_MS };
  addEventListener('wheel', noteTurn, { capture: true, passive: true });
  addEventListener('wheel', noteIgnored, { passive: false });
  return point;
}

function noteTurn(): void {
  if (watch) watch.turned = true;
}

/** A turn that the page leaves to the browser is cancelled, since the caller then scrolls by the exact amount. */
function noteIgnored(event: Event): void {
  if (!watch || Date.now() > watch.expiresAt) return void endWheelWatch();
  watch.ignored = !event.defaultPrevented;
  event.preventDefault();
}

export function wheelHasTurned(): boolean {
  return watch?.turned ?? true;
}

/** Ends the watch, and says whether the page handled the wheel event itself. */
export function endWheelWatch(): boolean {
  const taken = watch !== undefined && watch.turned && !watch.ignored;
  watch = undefined;
  removeEventListener('wheel', noteTurn, true);
  removeEventListener('wheel', noteIgnored);
  return taken;
}
