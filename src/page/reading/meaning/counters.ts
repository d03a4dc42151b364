// The browser does not tell a CSS counter's value, so it is counted again here.
import { styleOf, styleValue } from '../../dom/quick-dom.js';
import { renderedChildren } from '../../dom/tree.js';

export type Pseudo = '::before' | '::after';
/**
 * Counter values by name, from the outermost to the innermost. NaN marks one that counts down from an unknown start.
 */
type Values = Map<string, number[]>;

interface Counter {
  name: string;
  value: number;
  /** The counter lasts to the end of this element. */
  scope: Element | null;
}

export class Counters {
  readonly #values = { '::before': new Map<Element, Values>(), '::after': new Map<Element, Values>() };
  #open: Counter[] = [];

  constructor(private readonly mayDraw: (element: Element) => boolean) {
    this.#visit(document.documentElement, null);
  }

  valuesAt(element: Element, pseudo: Pseudo, name: string): number[] {
    return this.#values[pseudo].get(element)?.get(name) ?? [0];
  }

  #visit(element: Element, parent: Element | null): void {
    const style = styleOf(element);
    const display = styleValue(style, 'display');
    if (display === 'none') return;
    this.#apply(style, parent, display.includes('list-item'));
    this.#visitPseudo(element, '::before');
    for (const child of renderedChildren(element)) if (child instanceof Element) this.#visit(child, element);
    this.#visitPseudo(element, '::after');
    while (this.#open.at(-1)?.scope === element) this.#open.pop();
  }

  #visitPseudo(element: Element, pseudo: Pseudo): void {
    if (!this.mayDraw(element)) return;
    const style = styleOf(element, pseudo);
    if (styleValue(style, 'content') === 'none' || styleValue(style, 'display') === 'none') return;
    this.#apply(style, element, false);
    const values: Values = new Map();
    for (const { name, value } of this.#open) values.set(name, [...(values.get(name) ?? []), value]);
    this.#values[pseudo].set(element, values);
  }

  #apply(style: CSSStyleDeclaration, scope: Element | null, isListItem: boolean): void {
    const start = (name: string, value: number): Counter => {
      const counter = { name, value, scope };
      this.#open = [...this.#open.filter((each) => each.name !== name || each.scope !== scope), counter];
      return counter;
    };
    const innermost = (name: string): Counter => this.#open.findLast((each) => each.name === name) ?? start(name, 0);
    for (const [name, value] of pairsIn(style, 'counter-reset')) start(name, value);
    const steps = pairsIn(style, 'counter-increment');
    if (isListItem && !steps.some(([name]) => name === 'list-item')) steps.push(['list-item', 1]);
    for (const [name, step] of steps) innermost(name).value += step;
    for (const [name, value] of pairsIn(style, 'counter-set')) innermost(name).value = value;
  }
}

function pairsIn(style: CSSStyleDeclaration, property: string): [string, number][] {
  const text = styleValue(style, property);
  if (text === 'none') return [];
  return [...text.matchAll(/reversed\((\S+)\)(?: -?\d+)?|(\S+) (-?\d+)/g)].map(([, reversed, name, value]) => [
    reversed ?? name ?? '',
    Number(value),
  ]);
}
