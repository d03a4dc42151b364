import { isInside } from '../dom/tree.js';

/** Nothing that the outline shows waits for these. */
const ONLY_COLOUR = /color|background|shadow|border|outline|fill|stroke|decoration|filter/;

type Root = Document | ShadowRoot;

/** Follows the animations that begin after it was made. */
export class NewAnimations {
  readonly #earlier: Set<Animation>;

  constructor(
    roots: Root[],
    private readonly target: Element | undefined,
  ) {
    this.#earlier = new Set(runningIn(roots));
  }

  /** Until the last one ends. Those that need over `longestMs`, such as spinners and countdowns, are left out. */
  millisecondsLeft(roots: Root[], longestMs: number): number {
    const fresh = runningIn(roots).filter((animation) => !this.#earlier.has(animation) && !this.#decorates(animation));
    return Math.max(0, ...fresh.map(timeLeft).filter((left) => left <= longestMs));
  }

  #decorates(animation: Animation): boolean {
    if (animation instanceof CSSTransition && ONLY_COLOUR.test(animation.transitionProperty)) return true;
    // The ripple in a pressed button.
    const animated = (animation.effect as KeyframeEffect | null)?.target ?? undefined;
    const { target } = this;
    return target?.matches('button,a,[role=button]') === true && animated !== target && isInside(animated, target);
  }
}

function runningIn(roots: Root[]): Animation[] {
  return roots.flatMap((root) => [...root.getAnimations()]).filter(({ playState }) => playState === 'running');
}

function timeLeft({ effect, playbackRate }: Animation): number {
  const { endTime, localTime } = effect?.getComputedTiming() ?? {};
  if (typeof endTime !== 'number' || typeof localTime !== 'number') return Infinity;
  return Math.max((playbackRate > 0 ? endTime - localTime : localTime) / Math.abs(playbackRate), 1);
}
