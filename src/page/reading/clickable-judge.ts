import { hearsPresses } from '../dom/listeners.js';
import { childCountOf, firstIn, styleValue, textOf } from '../dom/quick-dom.js';
import { hasWordsOutside } from '../dom/tree.js';
import { handlesClicks, hasPointerCursor, isActionIcon, listensForItself, partsOf, takesInput } from './clickables.js';
import { isFocusGuard } from './controls.js';
import { delegates, itemsOf } from './delegated-items.js';
import type { Inside } from './outline-rows.js';

/** Elements whose structure would be lost if their text became the name of a clickable element around them. */
const STRUCTURE = 'h1,h2,h3,h4,h5,h6,table,ul,ol,dl,pre,blockquote,canvas,video,audio,progress,meter';
/**
 * An element with more clickable parts that have text, as a calendar has, lists them instead of being named by them.
 */
const MOST_WORDED_PARTS = 2;

export interface Verdict {
  clickable: boolean;
  /** A pointer cursor on its children says nothing new. */
  pointer: boolean;
}

/** Decides, as one walk comes to each element with no role, whether the outline lists it as `clickable`. */
export class ClickableJudge {
  /** Items whose clicks are handled by a listener on an ancestor (event delegation). */
  readonly #items = new Set<Element>();
  readonly #holders = new Set<Element>();

  constructor(private readonly active: Element | undefined) {}

  judge({ look, pointer: outerPointer, mute }: Inside, tag: string, attributed: boolean): Verdict {
    const { element, style, visible } = look;
    const pointer = styleValue(style, 'cursor') === 'pointer';
    if (!visible || tag === 'html' || tag === 'body') return { clickable: false, pointer };
    if (mute) return { clickable: isLinkInLabel(element), pointer };
    const isMarked = (attributed && takesInput(element)) || element === this.active;
    const points = pointer && (!outerPointer || isActionIcon(element, tag));
    const hears = hearsPresses(element);
    const isItem = this.#items.has(element);
    if (!isMarked && !points && !hears && !isItem) return { clickable: false, pointer };

    const acts = isMarked || points || isItem || listensForItself(element);
    const isOnlyHolder = (points || hears) && this.#adopt(element, acts) && !isMarked && !isItem;
    const clickable = acts && !isOnlyHolder && !isFocusGuard(element);
    return { clickable, pointer: pointer || (clickable && isMarked) };
  }

  /** Notes the items whose clicks a table, toolbar or the like handles. Gives false if it handles none. */
  adoptItems({ look: { element } }: Inside): boolean {
    return delegates(element) && this.#adopt(element, false);
  }

  /** Whether a clickable element's content is listed under it, and not made its name. */
  hasStructure(element: Element): boolean {
    if (childCountOf(element) === 0) return false;
    if (this.#holders.has(element)) return true;
    if (partsOf(element).filter((part) => textOf(part).trim() !== '').length > MOST_WORDED_PARTS) return true;
    return !hasPointerCursor(element) && !takesInput(element) && !!firstIn(element, STRUCTURE);
  }

  #adopt(holder: Element, anywhere: boolean): boolean {
    const { items, fillHolder } = itemsOf(holder, anywhere);
    for (const item of items) this.#items.add(item);
    if (items.length > 0) this.#holders.add(holder);
    return fillHolder;
  }
}

/** A label's words are left out as the name of its field, but some of them may open the terms. */
function isLinkInLabel(element: Element): boolean {
  const label = element.parentElement?.closest('label');
  if (!label || textOf(element).trim() === '' || !handlesClicks(element)) return false;
  return hasWordsOutside(label, (inner) => inner === element);
}
