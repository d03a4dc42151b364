// Content that is in the page and not on the screen, yet is meant to be read.
import { styleValue } from '../dom/quick-dom.js';
import { queryAll } from '../dom/tree.js';
import { isRendered, isUnseen, type Look, lookOf, type Passed } from '../reading/meaning/look.js';

const OPENERS = ':is([role=tab],[aria-expanded=false])[aria-controls]:not([aria-haspopup],[role=combobox])';
const MENUS = 'nav,header,footer,[role=navigation],[role=banner],[role=contentinfo]';

/** The panels of tabs and accordions, which a person opens with a click. They read like a closed `details`. */
export class Panels {
  readonly #panels: Set<Element>;

  constructor() {
    const openers = queryAll(OPENERS).filter((opener) => opener.checkVisibility() && !opener.closest(MENUS));
    const controlled = openers.flatMap((opener) => {
      const root = opener.getRootNode() as Document | ShadowRoot;
      return (opener.getAttribute('aria-controls') ?? '').split(/\s+/).flatMap((id) => root.getElementById(id) ?? []);
    });
    const panels = [...controlled, ...queryAll('[role=tablist] ~ [role=tabpanel], [role=tablist] ~ * [role=tabpanel]')];
    this.#panels = new Set(panels.filter((panel) => !panel.matches('script,style,template,dialog,[popover]')));
  }

  /** How an element looks, or would look once it is opened. */
  lookOf(element: Element, tag: string, outer: Passed): Look {
    const look = lookOf(element, tag, outer);
    if (!this.#panels.has(element) || (isRendered(look) && look.visible && !isUnseen(look))) return look;
    if (styleValue(look.style, 'position') === 'fixed') return look;
    const opened = lookOf(element, tag, { ...outer, closed: true });
    return isRendered(opened) ? opened : { ...opened, display: 'block' };
  }
}

/**
 * A server that streams a page sends placeholders first, and the content later in hidden parts, each with a script that
 * moves it into place. Where scripts are off, the parts stay hidden.
 */
export function unrevealedParts(): Element[] {
  const isWaiting = [...document.querySelectorAll<HTMLTemplateElement>('body template[id]')].some(
    ({ innerHTML }) => innerHTML === '',
  );
  return isWaiting ? [...document.querySelectorAll('body > div[hidden][id]')] : [];
}
