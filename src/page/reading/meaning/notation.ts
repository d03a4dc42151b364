// What a page says by position or through CSS, and not in its text nodes.
import { spelled } from '../../../common/numerals.js';
import { attributeOf, rootOf, styleOf, styleValue } from '../../dom/quick-dom.js';
import { Counters, type Pseudo } from './counters.js';
import { Drawers } from './drawing-rules.js';
import { formulaText, typesetFormulas } from './formulas.js';
import { ListNumbers } from './list-numbers.js';
import type { Look } from './look.js';

/** Icon fonts keep their pictures at private code points. */
export const ICON_GLYPHS = /[\p{Co}\u200b\ufeff]/gu;
const CONTENT_TOKEN =
  /url\("(?:\\.|[^"\\])*"\)|"((?:\\.|[^"\\])*)"|attr\(([^\s,)]+)[^)]*\)|counters?\(([^\s,)]+)(?:, "((?:\\.|[^"\\])*)")?(?:, ([\w-]+))?\)|\//g;
const TELLING_MARKER = /[\p{L}\p{N}✓✔✅✗✘✕✖×❌☐☑☒]/u;

/** Reads what CSS adds to the text. An instance lasts for one reading, during which the page cannot change. */
export class Notation {
  readonly #lists = new ListNumbers();
  #counters: Counters | undefined;
  #formulas: Map<Element, string> | undefined;
  readonly #drawers = new Drawers();

  enterShadow(): void {
    this.#drawers.enterShadow();
  }

  startAt(element: Element): void {
    if (rootOf(element) !== document) this.enterShadow();
  }

  formulaOf(element: Element, tag: string): string | undefined {
    return tag === 'math' ? formulaText(element) : (this.#formulas ??= typesetFormulas()).get(element);
  }

  /** What stands before an item of a numbered list, unless CSS draws something else there. */
  labelOf(look: Look): string | undefined {
    return this.#markerOf(look) === undefined ? this.#lists.labelOf(look) : undefined;
  }

  /** The text that CSS draws before or after an element's content. */
  drawn(look: Look, pseudo: Pseudo): string {
    const { element } = look;
    const marker = pseudo === '::before' ? (this.#markerOf(look) ?? '') : '';
    const lead = marker && TELLING_MARKER.test(marker) ? `${marker} ` : '';
    if (!this.#drawers.mayDraw(element)) return lead;
    const style = styleOf(element, pseudo);
    const content = styleValue(style, 'content');
    if (content === 'none' || content === '""') return lead;
    if (style.display === 'none' || style.visibility !== 'visible' || style.opacity === '0') return lead;
    const text = this.#spelled(content, element, pseudo);
    const isApart = style.display !== 'inline' || /\bcounters?\(/.test(content);
    return lead + (text && isApart ? ` ${text} ` : text);
  }

  #markerOf({ element, style, display }: Look): string | undefined {
    if (!display.includes('list-item')) return undefined;
    const content = this.#drawers.mayDraw(element) ? styleOf(element, '::marker').content : 'normal';
    const marker = content === 'normal' ? styleValue(style, 'list-style-type') : content;
    // A marker's counter is nearly always the item's number.
    return marker.startsWith('"') && !/\bcounters?\(/.test(marker)
      ? this.#spelled(marker, element, '::before')
      : undefined;
  }

  #spelled(content: string, element: Element, pseudo: Pseudo): string {
    let text = '';
    for (const [token, literal, attribute, counter, separator, type] of content.matchAll(CONTENT_TOKEN)) {
      // In a CSS `content` value, what follows a slash is the alternative text for what came before it.
      if (token === '/') text = '';
      else if (attribute) text += attributeOf(element, attribute) ?? '';
      else if (!counter) text += unescaped(literal ?? '');
      // Line numbers would spoil the code.
      else if (element.closest('pre,code')) return '';
      else {
        this.#counters ??= new Counters((each) => this.#drawers.mayDraw(each));
        const values = this.#counters.valuesAt(element, pseudo, counter).slice(separator === undefined ? -1 : 0);
        if (values.some(Number.isNaN)) return '';
        text += values.map((value) => spelled(value, type ?? 'decimal')).join(unescaped(separator ?? ''));
      }
    }
    return text.replace(ICON_GLYPHS, '');
  }
}

function unescaped(literal: string): string {
  return literal.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gi, (_, code?: string, character?: string) =>
    code ? String.fromCodePoint(parseInt(code, 16)) : (character ?? ''),
  );
}
