import { isInside } from '../../dom/tree.js';

const MOVES_ITSELF = /^(transform|translate|scale|top|left|right|bottom|margin)/;
const PUSHES_OTHERS = /^((min|max)?(height|width)|margin|padding|flex|grid|font|top|left|right|bottom)/i;
/** An older measurement says nothing about whether the element moves now. */
const FRESH_MS = 1000;
/** Two measurements must be this far apart to be sure that a frame was drawn between them. */
const STILL_MS = 40;
/** An element that moves for this long without a finite animation, such as a ticker, may never rest. */
const RESTLESS_MS = 1500;

let last:
  { element: Element; x: number; y: number; seenAt: number; stillSince: number; firstSeenAt: number } | undefined;

/** The elements on which a finite animation is changing any of these CSS properties. */
function animatedIn(properties: RegExp): Element[] {
  return document.getAnimations().flatMap(({ playState, effect }) => {
    if (playState !== 'running' || !(effect instanceof KeyframeEffect) || !effect.target) return [];
    if (effect.getComputedTiming().endTime === Infinity) return [];
    const changes = effect.getKeyframes().some((frame) => Object.keys(frame).some((key) => properties.test(key)));
    return changes ? [effect.target] : [];
  });
}

export function isAnimated(element: Element): boolean {
  return animatedIn(MOVES_ITSELF).some((target) => isInside(element, target));
}

/**
 * Whether an element has moved since it was last measured. On a page at rest the first measurement is trusted, so that
 * an ordinary click waits for nothing.
 */
export function hasMoved(element: Element): boolean {
  const box = element.getBoundingClientRect();
  const [x, y, now] = [box.x + box.width / 2, box.y + box.height / 2, Date.now()];
  const pushed = animatedIn(PUSHES_OTHERS).length > 0;
  if (last?.element !== element || now - last.seenAt > FRESH_MS)
    last = { element, x, y, seenAt: now, stillSince: pushed ? now : 0, firstSeenAt: now };
  else if (Math.hypot(x - last.x, y - last.y) >= 1) last = { ...last, x, y, stillSince: now };
  last.seenAt = now;
  return now - last.stillSince < STILL_MS && (pushed || now - last.firstSeenAt < RESTLESS_MS);
}

export function forgetPosition(): void {
  last = undefined;
}
