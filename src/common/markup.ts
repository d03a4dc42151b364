/** An element of HTML or XML, whichever parser made it. */
export interface MarkupElement {
  /** The element's name, with its prefix if it has one. */
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: MarkupNode[];
}

export type MarkupNode = MarkupElement | string;

export function localName({ name }: MarkupElement): string {
  return name.slice(name.indexOf(':') + 1);
}

export function elementsIn({ children }: MarkupElement): MarkupElement[] {
  return children.filter((child) => typeof child !== 'string');
}

/** The element and all that it holds, in the order of the source. */
export function* everyElement(root: MarkupElement): Generator<MarkupElement> {
  const waiting = [root];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next;
    for (const child of elementsIn(next).reverse()) waiting.push(child);
  }
}

export function textIn(node: MarkupNode): string {
  return typeof node === 'string' ? node : node.children.map(textIn).join('');
}
