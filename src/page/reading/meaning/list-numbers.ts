import { spelled } from '../../../common/numerals.js';
import { styleOf, styleValue } from '../../dom/quick-dom.js';
import type { Look } from './look.js';

const BULLETS = /^(none|disc|circle|square|disclosure-.*|".*")$/;

export class ListNumbers {
  readonly #numbers = new Map<Element, number>();

  /** What stands before an item of a numbered list, such as `4.` or `b.`. */
  labelOf({ element, style, display }: Look): string | undefined {
    const list = element.parentElement;
    if (!list || !display.includes('list-item')) return undefined;
    const type = styleValue(style, 'list-style-type');
    if (BULLETS.test(type)) return undefined;
    if (!this.#numbers.has(element)) this.#count(list);
    return `${spelled(this.#numbers.get(element) ?? 1, type)}.`;
  }

  #count(list: Element): void {
    const items = [...list.children].filter((item) => styleValue(styleOf(item), 'display').includes('list-item'));
    const step = list.hasAttribute('reversed') ? -1 : 1;
    let next = integer(list, 'start') ?? (step < 0 ? items.length : 1);
    for (const item of items) {
      next = integer(item, 'value') ?? next;
      this.#numbers.set(item, next);
      next += step;
    }
  }
}

function integer(element: Element, attribute: string): number | undefined {
  const value = parseInt(element.getAttribute(attribute) ?? '');
  return Number.isSafeInteger(value) ? value : undefined;
}
