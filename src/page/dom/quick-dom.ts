// From a sandbox, each property of each node is looked up through a security wrapper, which is most of the cost of
// walking a page. Calling the accessors directly skips that look-up. They are the browser's own, never the page's.

type Accessor = (this: unknown, ...args: unknown[]) => unknown;

function direct(prototype: object, name: string): (self: unknown, ...args: unknown[]) => never {
  const descriptor: { get?: Accessor; value?: Accessor } = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
  const accessor = descriptor.get ?? descriptor.value;
  if (!accessor) throw new Error(`this browser has no ${name}`);
  return Function.prototype.call.bind(accessor) as () => never;
}

export const firstChildOf: (node: Node) => Node | null = direct(Node.prototype, 'firstChild');
export const nextSiblingOf: (node: Node) => Node | null = direct(Node.prototype, 'nextSibling');
export const previousSiblingOf: (node: Node) => Node | null = direct(Node.prototype, 'previousSibling');
export const parentOf: (node: Node) => Element | null = direct(Node.prototype, 'parentElement');
export const rootOf: (node: Node) => Document | ShadowRoot = direct(Node.prototype, 'getRootNode');
export const ELEMENT_NODE = 1;
export const TEXT_NODE = 3;
export const typeOf: (node: Node) => number = direct(Node.prototype, 'nodeType');
export const textOf: (node: Node) => string = direct(Node.prototype, 'textContent');
export const tagOf: (element: Element) => string = direct(Element.prototype, 'localName');
export const childCountOf: (element: Element) => number = direct(Element.prototype, 'childElementCount');
export const openShadowOf: (element: Element) => ShadowRoot | null = direct(Element.prototype, 'shadowRoot');
export const attributeOf: (element: Element, name: string) => string | null = direct(Element.prototype, 'getAttribute');
export const hasAttributes: (element: Element) => boolean = direct(Element.prototype, 'hasAttributes');
export const matches: (element: Element, selector: string) => boolean = direct(Element.prototype, 'matches');
export const firstIn: (element: Element, selector: string) => Element | null = direct(
  Element.prototype,
  'querySelector',
);
export const styleOf: (element: Element, pseudo?: string) => CSSStyleDeclaration = getComputedStyle.bind(window);
export const styleValue: (style: CSSStyleDeclaration, name: string) => string = direct(
  CSSStyleDeclaration.prototype,
  'getPropertyValue',
);
