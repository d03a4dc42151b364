// A later page of an outline is walked from a checkpoint (a `Place`) just before it, and not from the top again. Only
// the text before that place, which the caller will not show, is reused from the last walk.
import { renderedParent } from '../dom/tree.js';

const PLACE_EVERY_CHARS = 1000;
const OBSERVED = { subtree: true, childList: true, attributes: true, characterData: true };

/** An element at which a line begins, and that line's offset. */
interface Place {
  element: Element;
  at: number;
}

interface LastWalk {
  root: Element;
  /** The options that shape the text. */
  shape: string;
  text: string;
  places: Place[];
  changes: MutationObserver;
}

let last: LastWalk | undefined;

export function forgetPlaces(): void {
  last?.changes.disconnect();
  last = undefined;
}

export class Places {
  /** The text before the place that this walk starts from. */
  readonly before: string = '';
  readonly #places: Place[] = [];
  /** The place's element and its ancestors, until the walk has come to it. */
  #way: Set<Element> | undefined;

  /** Starts from the last walk's last place up to `offset`, unless the document has changed since. */
  constructor(
    private readonly root: Element,
    private readonly shape: string,
    offset: number,
  ) {
    const known = last?.root === root && last.shape === shape && last.changes.takeRecords().length === 0 && last;
    if (!known) return;
    this.#places = known.places.filter(({ at }) => at <= offset);
    const start = this.#places.at(-1);
    if (!start) return;
    this.before = known.text.slice(0, start.at);
    this.#way = new Set();
    for (let each: Element | undefined = start.element; each; each = renderedParent(each)) this.#way.add(each);
  }

  /** The walk has not reached its starting place yet. After a walk, this means that CSS has hidden that place. */
  get isOnTheWay(): boolean {
    return this.#way !== undefined;
  }

  skips(element: Element): boolean {
    return this.#way?.has(element) === false;
  }

  /** Whether this is the element that the walk starts from. */
  arrivesAt(element: Element): boolean {
    if (!this.#way || element !== this.#places.at(-1)?.element) return false;
    this.#way = undefined;
    return true;
  }

  isDue(at: number): boolean {
    return !this.#way && at >= (this.#places.at(-1)?.at ?? 0) + PLACE_EVERY_CHARS;
  }

  add(element: Element, at: number): void {
    this.#places.push({ element, at });
  }

  keep(text: string): void {
    if (this.#places.length === 0) return;
    last = {
      root: this.root,
      shape: this.shape,
      text,
      places: this.#places,
      changes: new MutationObserver(forgetPlaces),
    };
    last.changes.observe(document, OBSERVED);
  }
}
