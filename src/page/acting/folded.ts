import { renderedParent } from '../dom/tree.js';
import { isInSight, withBox } from './sight.js';

const CLOSED_TOGGLE = '[aria-expanded=false]';
/** A click on one of these elements would navigate or submit a form, and not just unfold something. */
const LEADS_AWAY = 'a[href]:not([href^="#"],[href^="javascript:"]),form button:not([type=button])';
const MENUS = 'ul,ol,menu,nav,[role=menu],[class*=menu i],[class*=dropdown i]';

/**
 * What unfolds the outermost closed menu or section around an element. With `toggles`, the page declares that a click
 * on it does so. Otherwise it is the heading of a menu, which may open under the pointer.
 */
export function openerOf(element: Element): { opener: Element; toggles: boolean } | undefined {
  let fold: Element | undefined;
  for (let box: Element | undefined = element; box && !isInSight(withBox(box)); box = renderedParent(box)) fold = box;
  const around = fold && renderedParent(fold);
  if (!fold || !around) return undefined;
  const summary = around.matches('details:not([open])') && around.querySelector(':scope > summary');
  if (summary) return { opener: summary, toggles: true };
  const toggle = toggleOf(fold, element);
  if (toggle) return { opener: toggle, toggles: !toggle.matches(LEADS_AWAY) };
  if (fold === element || !fold.matches(MENUS) || around === document.body) return undefined;
  const heading = fold.previousElementSibling;
  return { opener: heading && isInSight(heading) ? heading : around, toggles: false };
}

function toggleOf(fold: Element, element: Element): Element | undefined {
  const root = fold.getRootNode() as Document | ShadowRoot;
  const controlsIt = (toggle: Element): boolean =>
    (toggle.getAttribute('aria-controls') ?? '').split(/\s+/).some((id) => root.getElementById(id)?.contains(element));
  const declared = [...root.querySelectorAll(CLOSED_TOGGLE)].find((each) => controlsIt(each) && isInSight(each));
  const before = fold === element ? null : fold.previousElementSibling;
  const beside = before?.matches(`${CLOSED_TOGGLE}:not([aria-controls])`) && isInSight(before) ? before : undefined;
  return declared ?? beside;
}
