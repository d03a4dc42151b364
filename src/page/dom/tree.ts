// The tree as it is rendered: through shadow roots, closed ones included once they are known, and slots.
import { attach, receivedNodes } from '../calls/dispatch.js';
import { fault } from '../calls/fault.js';
import { firstChildOf, nextSiblingOf, openShadowOf, styleOf } from './quick-dom.js';
import { sharedAmongScripts } from '../calls/shared-state.js';

const BUILT_IN_HOSTS = new Set(
  'article aside blockquote body div footer h1 h2 h3 h4 h5 h6 header main nav p section span'.split(' '),
);

const closedRoots = sharedAmongScripts('closedRoots', new WeakMap<Element, ShadowRoot>());
/** How each element looked when it was last found to have no closed root. */
const probed = new WeakMap<Element, string>();

export function shadowOf(element: Element): ShadowRoot | undefined {
  return openShadowOf(element) ?? closedRoots.get(element);
}

export function canHostShadow(tag: string): boolean {
  return BUILT_IN_HOSTS.has(tag) || tag.includes('-');
}

/** Sends an element to the server, which can see a closed shadow root. It is sent again only if it has changed. */
export function probeForClosedRoot(element: Element): void {
  const look = `${element.matches(':defined')} ${element.scrollWidth} ${element.scrollHeight}`;
  if (shadowOf(element) || probed.get(element) === look) return;
  probed.set(element, look);
  attach(element);
}

export function attachPossibleHosts(): void {
  for (const element of queryAll('*')) {
    const tag = element.localName;
    if (tag.includes('-') || (BUILT_IN_HOSTS.has(tag) && isBlank(element))) probeForClosedRoot(element);
  }
}

export function isBlank(element: Element): boolean {
  return !element.firstElementChild && element.textContent.trim() === '';
}

export function adoptClosedRoots(): void {
  for (const root of receivedNodes() as ShadowRoot[]) closedRoots.set(root.host, root);
}

export function renderedChildren(element: Element): Node[] {
  const assigned = element instanceof HTMLSlotElement ? element.assignedNodes() : [];
  return assigned.length > 0 ? [...assigned] : childrenOf(shadowOf(element) ?? element);
}

export function childrenOf(parent: Node): Node[] {
  const children: Node[] = [];
  for (let child = firstChildOf(parent); child; child = nextSiblingOf(child)) children.push(child);
  return children;
}

export function renderedParent(element: Element): Element | undefined {
  return element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
}

export function isInside(element: Element | undefined, ancestor: Element): boolean {
  return element !== undefined && (element === ancestor || isInside(renderedParent(element), ancestor));
}

/** Whether an element shows any text that is not within one of the excepted elements. */
export function hasWordsOutside(element: Element, isExcepted: (inner: Element) => boolean): boolean {
  return renderedChildren(element).some((child) => {
    if (!(child instanceof Element)) return child instanceof Text && child.data.trim() !== '';
    return !isExcepted(child) && styleOf(child).display !== 'none' && hasWordsOutside(child, isExcepted);
  });
}

export function shadowRootsIn(root: ParentNode): ShadowRoot[] {
  const roots: ShadowRoot[] = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT);
  for (let node = root instanceof Element ? root : walker.nextNode(); node; node = walker.nextNode()) {
    const shadow = shadowOf(node as Element);
    if (shadow) roots.push(shadow, ...shadowRootsIn(shadow));
  }
  return roots;
}

export function queryIn(root: ParentNode, selector: string): Element[] {
  try {
    return [...root.querySelectorAll(selector)];
  } catch {
    throw fault('invalid_selector', `${JSON.stringify(selector)} is neither a ref such as e12 nor a CSS selector.`);
  }
}

/** Matches in the document, then in each shadow root. */
export function queryAll(selector: string, root: ParentNode = document): Element[] {
  return [root, ...shadowRootsIn(root)].flatMap((scope) => queryIn(scope, selector));
}

/** An SVG or XML document has no body. */
export function pageBody(): Element {
  return document.querySelector(':root > body') ?? document.documentElement;
}

export function isShown(element: Element): boolean {
  return element.checkVisibility({ visibilityProperty: true });
}

export function focusedElement(): Element | undefined {
  let focused = document.activeElement ?? undefined;
  for (let inner; focused && (inner = shadowOf(focused)?.activeElement);) focused = inner;
  return focused;
}
