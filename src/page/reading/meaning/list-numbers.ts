import { styleOf, styleValue } from '../../dom/quick-dom.js';
import type { Look } from './look.js';

const BULLETS = /^(none|disc|circle|square|disclosure-.*|".*")$/;
const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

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

export function spelled(number: number, type: string): string {
  if (type.startsWith('upper-')) return spelled(number, type.replace('upper-', 'lower-')).toUpperCase();
  if (number > 0 && /-(alpha|latin)$/.test(type)) return letters(number);
  return number > 0 && number < 4000 && type.endsWith('-roman') ? roman(number) : String(number);
}

function letters(number: number): string {
  return number === 0 ? '' : letters(Math.floor((number - 1) / 26)) + String.fromCharCode(97 + ((number - 1) % 26));
}

function roman(number: number): string {
  const numeral = ROMAN.find(([, value]) => value <= number);
  return numeral ? numeral[0] + roman(number - numeral[1]) : '';
}
