import { collapseSpace } from '../../common/text.js';

export const NEARBY_ELEMENTS = 150;
const MOST_KEPT = 30;
const NEVER_SHOWN = 'head,head *,script,style,template,link,meta,noscript,[hidden],[style*="display: none"]';

/** On a page too large to compare whole: where its DOM changed, outside the part that is compared. */
export class FarChanges {
  readonly changed = new Set<Element>();
  /** Elements whose children were put in another order. */
  readonly reordered = new Set<Element>();
  /** There were more changes than could be kept. */
  overflow = false;
  readonly #removed = new Map<Node, Node>();
  readonly #added = new WeakSet<Node>();
  #removedMore = 0;

  constructor(private readonly scope: Element | undefined) {}

  /** The text of the elements that went and did not come back. */
  get removed(): { texts: string[]; more: boolean } {
    const gone = [...this.#removed].filter(
      ([node, parent]) => !node.isConnected && !this.changed.has(parent as Element),
    );
    const texts = gone.map(([node]) => collapseSpace(spacedText(node).slice(0, 1000))).filter(Boolean);
    return { texts, more: this.#removedMore > 0 };
  }

  record({ target, addedNodes, removedNodes, type }: MutationRecord): void {
    const parent = target instanceof Element ? target : (target.parentElement ?? (target as Partial<ShadowRoot>).host);
    if (!parent?.isConnected || this.reordered.has(parent) || this.scope?.contains(parent)) return;
    if (parent.matches(NEVER_SHOWN) && type !== 'attributes') return;
    // What a large element held before is unknown, so listing it would only repeat the page.
    const isSmall = sizeOf(parent) <= NEARBY_ELEMENTS;
    for (const node of removedNodes) this.#remove(node, parent);
    for (const node of addedNodes) {
      if (this.#removed.get(node) === parent && !isSmall) return void this.reordered.add(parent);
      this.#added.add(node);
      if (node instanceof Element) this.#keep(node);
      else if (isSmall) this.#keep(parent);
      else this.overflow ||= Boolean(node.textContent?.trim());
    }
    if (addedNodes.length > 0) return;
    if (isSmall) this.#keep(parent);
    else this.overflow ||= type === 'characterData';
  }

  #remove(node: Node, parent: Element): void {
    if (this.#added.has(node) || (node instanceof Element && node.matches(NEVER_SHOWN))) return;
    if (this.#removed.size < 100 * MOST_KEPT) this.#removed.set(node, parent);
    else this.#removedMore++;
  }

  #keep(element: Element): void {
    const whole = element.closest('tr') ?? element;
    if (this.changed.has(whole) || whole.matches(NEVER_SHOWN)) return;
    if (this.changed.size >= MOST_KEPT)
      for (const kept of this.changed) if (!kept.isConnected) this.changed.delete(kept);
    if (this.changed.size < MOST_KEPT) this.changed.add(whole);
    else this.overflow ||= ![...this.changed].some((kept) => kept.contains(whole));
  }
}

export function sizeOf(root: Document | Element): number {
  return root.getElementsByTagName('*').length;
}

// A removed node has no layout to tell its cells and blocks apart, so spaces go between all its children.
function spacedText(node: Node): string {
  if (!(node instanceof Element)) return node.nodeType === Node.TEXT_NODE ? (node.textContent ?? '') : '';
  if (node.matches(`${NEVER_SHOWN},textarea`)) return '';
  return [...node.childNodes].slice(0, 20).map(spacedText).join(' ');
}
