import { attach } from '../../calls/dispatch.js';
import { frameIn } from '../../dom/frames.js';
import { isInside, isShown, queryAll, renderedParent } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { elementAt, type Point } from './pointing.js';
import { isStandIn } from '../forms/read-back.js';
import { endWheelWatch, watchWheel } from './wheel.js';

/** A pane inside the target is scrolled only if it takes up this share of it, unlike a code sample in an article. */
const LEAST_SHARE = 0.3;
/** A window that scrolls no further than this only has a stray margin. */
const STRAY_PIXELS = 40;

export interface ScrollPosition {
  scrollX: number;
  scrollY: number;
  at_end: boolean;
  /** This is present only after scrolling up or left. */
  at_start?: boolean;
  /** What was scrolled, unless it was the window. */
  pane?: string;
  note?: string;
}

type Axis = 'x' | 'y';

const SCROLLS_ITSELF =
  'The page scrolls this itself, and does not tell how far. It is at its end when nothing changes.';

interface Scroll {
  pane: Element | undefined;
  axis: Axis;
  back: boolean;
  /** Where each box that the page might move stood before the wheel turned. Kept only if the page took the wheel. */
  beforeWheel?: Map<Element, number>;
}

let scrolled: Scroll | undefined;

export const root = (): Element => document.scrollingElement ?? document.documentElement;
const isFrame = (element: Element): boolean => frameIn(element) !== undefined;

function rangeOf(box: Element, axis: Axis): number {
  return axis === 'y' ? box.scrollHeight - box.clientHeight : box.scrollWidth - box.clientWidth;
}

function overflowOf(box: Element, axis: Axis): string {
  const overflow = getComputedStyle(box).getPropertyValue(`overflow-${axis}`);
  // A field scrolls its own content, although its style calls that visible or clipped.
  const isField = box.matches(axis === 'x' ? 'textarea,input' : 'textarea');
  return isField && /visible|clip/.test(overflow) ? 'auto' : overflow;
}

function offsetOf(box: Element, axis: Axis): number {
  return axis === 'y' ? box.scrollTop : box.scrollLeft;
}

/**
 * Scrolls the pane that the target stands for. If that is a frame, the frame is attached for the caller to scroll. If
 * the page may scroll by script, gives the point at which to turn the wheel before `finishScroll`.
 */
export function scroll(given: Element | undefined, left: number, top: number): Point | undefined {
  const axis = Math.abs(left) > Math.abs(top) ? 'x' : 'y';
  const target = !given || given === document.body || given === root() ? undefined : editorOf(given);
  const pane = target ? paneAt(target, axis) : mainPane(axis);
  const innerFrame = pane && frameIn(pane);
  if (innerFrame) return void attach(innerFrame);
  scrolled = { pane, axis, back: (axis === 'x' ? left : top) < 0 };
  const isPlain = pane !== undefined && pane !== root() && scrolls(pane, axis);
  const clips = target && !isPlain ? clipsAt(target, axis) : [];
  const wheelAt = (left || top) && (!pane || clips.length > 0) ? watchWheel(target) : undefined;
  if (wheelAt) scrolled.beforeWheel = new Map([...clips, root()].map((box) => [box, offsetOf(box, axis)]));
  else pane?.scrollBy({ left, top, behavior: 'instant' });
  return wheelAt;
}

export function finishScroll(left: number, top: number): void {
  if (endWheelWatch() || !scrolled) return;
  scrolled.beforeWheel = undefined;
  scrolled.pane?.scrollBy({ left, top, behavior: 'instant' });
}

/** If the target is a code editor's hidden input, gives the editor around it. */
function editorOf(target: Element): Element {
  const isLarge = (box: Element): boolean => Math.min(box.clientWidth, box.clientHeight) > STRAY_PIXELS;
  return isStandIn(target) ? (boxesAround(target).slice(1).find(isLarge) ?? target) : target;
}

export function boxesAround(target: Element): Element[] {
  const parent = renderedParent(target);
  return [target, ...(parent ? boxesAround(parent) : [])];
}

function largeBoxesIn(target: Element): Element[] {
  const { width, height } = target.getBoundingClientRect();
  return queryAll('*', target).filter((box) => box.clientWidth * box.clientHeight >= width * height * LEAST_SHARE);
}

/** The boxes in and around a target that cut off their content with no scrollbar of the browser's. */
function clipsAt(target: Element, axis: Axis): Element[] {
  return [...largeBoxesIn(target), ...boxesAround(target)].filter(
    (box) => !box.matches('html,body') && /hidden|clip/.test(overflowOf(box, axis)),
  );
}

export function scrolls(box: Element, axis: Axis, overflow = /auto|scroll/): boolean {
  if (rangeOf(box, axis) <= 1) return false;
  // The body's `overflow` applies to the window, unless the root element has its own.
  if (box === document.body && overflowOf(document.documentElement, axis) === 'visible') return false;
  return box !== document.documentElement && overflow.test(overflowOf(box, axis));
}

function paneAt(target: Element, axis: Axis): Element | undefined {
  if (isFrame(target) || scrolls(target, axis)) return target;
  const inside = largeBoxesIn(target);
  const inner = largest(
    inside.filter((box) => isFrame(box) || scrolls(box, axis)),
    (box) => box.clientWidth * box.clientHeight,
  );
  if (inner) return inner;
  const around = boxesAround(target);
  // A list with a custom scrollbar hides the browser's with `overflow: hidden`.
  const clipped = (box: Element): boolean => scrolls(box, axis, /hidden/) && rangeOf(box, axis) > STRAY_PIXELS;
  const inPopup = around.some((box) => box.matches('[role=listbox],[role=grid],[role=tree]'));
  const pane = around.find((box) => scrolls(box, axis) || (inPopup && clipped(box)));
  return pane ?? (rangeOf(root(), axis) > 0 ? root() : [...inside, ...around].find(clipped));
}

/** The window or, if that cannot scroll or lies behind a dialog, the largest pane in view. */
function mainPane(axis: Axis): Element | undefined {
  const range = rangeOf(root(), axis);
  const locked = [document.documentElement, ...document.querySelectorAll(':root > body')].some((box) =>
    /hidden|clip/.test(overflowOf(box, axis)),
  );
  const modal = [...document.querySelectorAll(':modal,[aria-modal=true]')].findLast(isShown);
  if (range > STRAY_PIXELS && !locked && !modal) return root();
  const panes = queryAll('*').filter((box) => isFrame(box) || scrolls(box, axis));
  const inView = largest(panes, uncoveredArea);
  if (range <= 0) return inView;
  return inView && (modal ?? uncoveredArea(inView) >= innerWidth * innerHeight * LEAST_SHARE ** 2) ? inView : root();
}

function uncoveredArea(box: Element): number {
  const { left, top, right, bottom } = box.getBoundingClientRect();
  const [x, y] = [Math.max(left, 0), Math.max(top, 0)];
  const [width, height] = [Math.min(right, innerWidth) - x, Math.min(bottom, innerHeight) - y];
  const shows = (share: number): boolean => isInside(elementAt({ x: x + width * share, y: y + height * share }), box);
  return width > 0 && height > 0 && [0.5, 0.1, 0.9].some(shows) ? width * height : 0;
}

function largest(boxes: Element[], areaOf: (box: Element) => number): Element | undefined {
  const sized = boxes.map((box) => ({ box, area: areaOf(box) })).filter(({ area }) => area > 0);
  return sized.sort((one, other) => other.area - one.area)[0]?.box;
}

/** Where the pane that was last scrolled stands now, with whatever has been added to it since. */
export function scrollPosition(): ScrollPosition | undefined {
  if (!scrolled || scrolled.pane?.isConnected === false) return undefined;
  const { axis, back, beforeWheel } = scrolled;
  const moved = [...(beforeWheel ?? [])].find(([box, before]) => offsetOf(box, axis) !== before)?.[0];
  if (beforeWheel && !moved) return { scrollX: 0, scrollY: 0, at_end: false, note: SCROLLS_ITSELF };
  const pane = moved ?? scrolled.pane ?? root();
  const [range, offset] = [rangeOf(pane, axis), offsetOf(pane, axis)];
  // A chat log that grows upwards counts from its bottom.
  const { display, flexDirection } = getComputedStyle(pane);
  const upwards = axis === 'y' && (offset < 0 || (display.includes('flex') && flexDirection === 'column-reverse'));
  const travelled = upwards ? range + offset : Math.abs(offset);
  return {
    scrollX: Math.round(pane.scrollLeft),
    scrollY: Math.round(pane.scrollTop),
    at_end: travelled >= range - 1,
    at_start: back ? travelled < 1 : undefined,
    pane: pane === root() ? undefined : describe(pane),
    note: (moved ?? scrolled.pane) ? undefined : 'Nothing here scrolls that way.',
  };
}
