import { isShown, pageBody, renderedChildren, renderedParent, shadowRootsIn } from './tree.js';

/** The text that a person sees: `innerText`, extended through shadow roots. */
export function visibleText(root: Element | undefined): string {
  const start = root ?? pageBody();
  const composed = new Set<Element>();
  for (const shadow of shadowRootsIn(start)) {
    for (const inner of [shadow.host, ...shadow.querySelectorAll('slot')]) {
      for (
        let element: Element | undefined = inner;
        element && !composed.has(element);
        element = renderedParent(element)
      )
        composed.add(element);
    }
  }
  const textOf = (node: Node): string => {
    if (node instanceof Text) return node.data.replace(/\s+/g, ' ');
    if (!(node instanceof Element)) return '';
    const { display } = getComputedStyle(node);
    if (display !== 'contents' && !isShown(node)) return '';
    const text = composed.has(node) ? renderedChildren(node).map(textOf).join('') : ownText(node);
    return display.startsWith('inline') || display === 'contents' ? text : `\n${text}\n`;
  };
  if (composed.size === 0) return ownText(start);
  return textOf(start)
    .replace(/ *\n\s*/g, '\n')
    .trim();
}

function ownText(element: Element): string {
  return element instanceof HTMLElement ? element.innerText : element.textContent;
}

/** A stretch of the visible text from its start, so that a huge page is not sent whole for its first part. */
export function textStart(
  root: Element | undefined,
  maxChars: number | undefined,
): { text: string; complete: boolean } {
  const text = visibleText(root);
  return { text: text.slice(0, maxChars), complete: text.length <= (maxChars ?? Infinity) };
}

export function hasText(wanted: string): boolean {
  const text = visibleText(undefined);
  return text.includes(wanted) || text.replace(/\s+/g, ' ').includes(wanted);
}
