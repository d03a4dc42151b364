// A page can move between aiming and pressing. Listeners in the sandbox, which the page cannot see, tell where a press
// landed, and swallow one that missed its target.
import { isInside, shadowOf } from '../../dom/tree.js';
import { listenersRun } from '../drawing.js';
import { forgetPosition, hasMoved } from './motion.js';
import type { Obstacle } from '../obstacles.js';
import { hitsOtherControl, isHitOn, movingObstacle } from './pointing.js';
import { formRefusal, noteInvalidField } from '../forms/submitting.js';

const EVENTS = 'pointerdown mousedown pointerup mouseup click auxclick dblclick contextmenu dragstart'.split(' ');
/** A guard that was never taken down, because its call was cut short, must not swallow later input. */
const LIFETIME_MS = 10_000;

/**
 * `slipped`: the element moved away between press and release. `unseen`: no listener ran, as where scripts are off.
 * `refused`: the press hit the button of a form that the browser then did not send.
 */
export type Landing = 'hit' | 'missed' | 'slipped' | 'unseen' | 'refused';

interface Guard {
  element: Element | undefined;
  landing: Landing;
  expiresAt: number;
  /** Where the element was when it was pressed. */
  pressedAt?: DOMRect;
  mouseDown?: Event;
  swallowed: RegExp | undefined;
}

let guard: Guard | undefined;

/** Watches the next press, which is meant for `element` if one is given. */
export function guardPress(element: Element | undefined): Obstacle | { guarded: boolean } {
  if (element && hasMoved(element)) return movingObstacle(element);
  if (element) noteInvalidField(element);
  guard = { element, landing: 'unseen', expiresAt: Date.now() + LIFETIME_MS, swallowed: undefined };
  for (const type of EVENTS) addEventListener(type, judge, true);
  return { guarded: listenersRun() };
}

export function takeLanding(): Landing {
  const seen = guard?.landing ?? 'unseen';
  const landing = guard?.element && seen !== 'missed' && formRefusal() ? 'refused' : seen;
  guard = undefined;
  for (const type of EVENTS) removeEventListener(type, judge, true);
  if (landing !== 'missed') forgetPosition();
  return landing;
}

/** Keeps these events of the guarded press from the page. */
export function swallow(types: RegExp): void {
  if (guard) guard.swallowed = types;
}

/** The browser begins a native drag only if the page did not cancel the mousedown. */
export function pressAllowsNativeDrag(): boolean {
  return guard?.mouseDown?.defaultPrevented === false;
}

function judge(event: Event): void {
  if (!guard || !event.isTrusted) return;
  if (Date.now() > guard.expiresAt) return void takeLanding();
  const { element } = guard;
  if (event.type === 'mousedown') guard.mouseDown = event;
  if (event.type === 'pointerdown' && guard.landing === 'unseen') {
    guard.landing = !element || landsOn(element, event) ? 'hit' : 'missed';
    guard.pressedAt = element?.getBoundingClientRect();
  }
  if (event.type === 'pointerup' && guard.landing === 'hit' && element && !landsOn(element, event)) {
    // A control that acts on the press, and opens a menu over itself or hides, has not moved.
    const { x, y, width } = element.getBoundingClientRect();
    if (width > 0 && (x !== guard.pressedAt?.x || y !== guard.pressedAt.y)) guard.landing = 'slipped';
  }
  if (guard.landing !== 'missed' && !guard.swallowed?.test(event.type)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

function landsOn(element: Element, event: Event): boolean {
  const target = event.composedPath().find((each) => each instanceof Element);
  // A page may draw an element anew as the pointer arrives.
  if (!target || !element.isConnected) return true;
  if (isHitOn(element, target)) return !hitsOtherControl(element, target);
  // Seen from the window, an event in a closed shadow root comes from its host.
  return shadowOf(target)?.mode === 'closed' && isInside(element, target);
}
