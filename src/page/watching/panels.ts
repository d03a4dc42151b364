import { focusedElement, isShown } from '../dom/tree.js';

const OVERLAYS =
  'dialog,[popover],[aria-modal],[role=dialog],[role=alertdialog],[role=menu],[role=listbox],[role=tooltip],[role=alert],[role=tabpanel]';
const MOST_OVERLAYS = 300;
const MOST_SECTIONS = 300;
const MOST_SIBLINGS = 60;
/** A smaller element is listed anyway when one of its attributes changes. */
const SECTION_ELEMENTS = 150;

type Root = Document | ShadowRoot;

/**
 * For pages too large to compare whole: whether their dialogs, popovers and main sections show. A class far away can
 * open one of those with no change inside it.
 */
export class Panels {
  readonly #wasShown: Map<Element, boolean>;
  readonly #activeBefore = activeOption();

  constructor(roots: Root[], target: Element | undefined) {
    const controlled = (target?.getAttribute('aria-controls') ?? '').split(/\s+/);
    const panels = [
      ...overlaysIn(roots),
      ...sections(),
      ...controlled.flatMap((id) => document.getElementById(id) ?? []),
    ];
    this.#wasShown = new Map(panels.map((panel) => [panel, isOpen(panel)]));
  }

  /** `opened` also has the option that has become the active one. */
  compare(roots: Root[]): { opened: Element[]; closed: Element[] } {
    const fresh = overlaysIn(roots).filter((panel) => !this.#wasShown.has(panel));
    const changed = [...this.#wasShown].filter(([panel, was]) => isOpen(panel) !== was).map(([panel]) => panel);
    const active = activeOption();
    const opened = [...fresh, ...changed, ...(active && active !== this.#activeBefore ? [active] : [])].filter(isOpen);
    return { opened: outermost(opened), closed: changed.filter((panel) => !isOpen(panel) && panel.matches(OVERLAYS)) };
  }
}

export function outermost(elements: Element[]): Element[] {
  return [...new Set(elements)].filter(
    (element) => !elements.some((other) => other !== element && other.contains(element)),
  );
}

function isOpen(panel: Element): boolean {
  return isShown(panel) && panel.checkVisibility({ opacityProperty: true });
}

function overlaysIn(roots: Root[]): Element[] {
  return roots.flatMap((root) => [...root.querySelectorAll(OVERLAYS)].slice(0, MOST_OVERLAYS));
}

function sections(): Element[] {
  const found: Element[] = [document.documentElement];
  for (const parent of found) {
    if (found.length > MOST_SECTIONS) break;
    if (parent.childElementCount > MOST_SIBLINGS) continue;
    if (parent.getElementsByTagName('*').length > SECTION_ELEMENTS) found.push(...parent.children);
  }
  return found;
}

function activeOption(): Element | undefined {
  const focused = focusedElement();
  const id = focused?.getAttribute('aria-activedescendant');
  return (id && (focused?.getRootNode() as Root).getElementById(id)) || undefined;
}
