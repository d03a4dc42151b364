const KEPT_RANGES = 20_000;

/** Shared by all browsers of the process, so that a ref from before a restart can never name a new element. */
const SHARED_COUNTER = { next: 1 };

/** Hands out ref numbers for a whole session, and remembers which context got which. The page maps them to elements. */
export class Refs {
  readonly #ranges: { first: number; end: number; context: string }[] = [];
  readonly #ofHiddenTabs = new WeakMap<object, Refs>();

  constructor(private readonly counter = SHARED_COUNTER) {}

  get next(): number {
    return this.counter.next;
  }

  /** A hidden tab has a counter of its own, or reading it would keep taking numbers that the current tab is using. */
  in(tab: { hidden: boolean }): Refs {
    if (!tab.hidden) return this;
    const own = this.#ofHiddenTabs.get(tab) ?? new Refs({ next: 1 });
    this.#ofHiddenTabs.set(tab, own);
    return own;
  }

  /** Records that a context used `first` up to `end`. False if another has taken those numbers in the meantime. */
  claim(context: string, first: number, end: number): boolean {
    if (first === end) return true;
    if (first !== this.counter.next) return false;
    this.counter.next = end;
    const last = this.#ranges.at(-1);
    if (last?.context === context && last.end === first) last.end = end;
    else this.#ranges.push({ first, end, context });
    if (this.#ranges.length > KEPT_RANGES) this.#ranges.splice(0, KEPT_RANGES / 2);
    return true;
  }

  contextOf(ref: string): string | undefined {
    const number = Number(ref.slice(1));
    return this.#ranges.findLast(({ first, end }) => first <= number && number < end)?.context;
  }
}

/** The ref in a target such as `e12`, `ref=e12` or `[ref=e12]`. Anything else is a CSS selector. */
export function refIn(target: string): string | undefined {
  return /^\s*(?:\[?ref=)?(e\d+)\]?\s*$/.exec(target)?.[1];
}
