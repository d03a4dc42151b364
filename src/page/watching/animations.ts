import { isInside } from '../dom/tree.js';

/** A transition of these properties changes nothing in the outline, so it is not waited for. */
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

  /** The time until the last animation ends. Those that need over `longestMs`, such as spinners, are left out. */
  millisecondsLeft(roots: Root[], longestMs: number): number {
    const fresh = runningIn(roots).filter((animation) => !this.#earlier.has(animation) && !this.#decorates(animation));
    return Math.max(0, ...fresh.map(timeLeft).filter((left) => left <= longestMs));
  }

  #decorates(animation: Animation): boolean {
    if (animation instanceof CSSTransition && ONLY_COLOUR.test(animation.transitionProperty)) return true;
    // An animation inside a pressed button, such as a ripple, is only decoration.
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
