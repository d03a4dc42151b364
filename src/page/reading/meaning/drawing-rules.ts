// Asking for the style of `::before` and `::after` costs as much as the rest of a reading, so the style sheets are
// asked which elements could have any.
import { lent } from '../../dom/lent.js';

const PSEUDO = /::(?:before|after|marker)\b/g;
/** Matches a CSS `content` value with no words: nothing, a picture, or an icon font's glyph. */
const WORDLESS = /^(none|normal|"\p{Co}*"|url\("[^"]*"\))?$/u;
/** A reading that looks up fewer styles than this is over sooner than the style sheets could be scanned. */
const FEWEST_QUESTIONS = 40;

const known = new WeakMap<CSSStyleSheet, { ruleCount: number; last: CSSRule | undefined; selectors: string[] }>();

/**
 * Tells which elements may have `::before` or `::after` text, during one reading. Scanning a rule costs about as much
 * as one style look-up, so the sheets are scanned only once the look-ups outnumber their rules.
 */
export class Drawers {
  #questions = 0;
  #readAt = FEWEST_QUESTIONS;
  #elements: Set<Element> | undefined;

  mayDraw(element: Element): boolean {
    if (++this.#questions === this.#readAt) this.#readSheets();
    return this.#elements?.has(element) ?? true;
  }

  /** Stops relying on the document's style sheets, since a shadow root has sheets of its own. */
  enterShadow(): void {
    this.#elements = undefined;
    this.#readAt = Infinity;
  }

  #readSheets(): void {
    try {
      const sheets = [...document.styleSheets, ...adoptedSheets()];
      const unread = sheets.reduce((sum, sheet) => sum + (known.has(sheet) ? 0 : rulesOf(sheet).length), 0);
      if (unread > this.#questions) return void (this.#readAt = unread);
      const selectors = sheets.flatMap(selectorsOfSheet);
      this.#elements = new Set(selectors.length > 0 ? document.querySelectorAll(selectors.join()) : []);
    } catch {
      // Where scripts are off, another site's sheet cannot be read, and so any element may have drawn text.
    }
  }
}

/** ESR 140 does not let a sandbox iterate `adoptedStyleSheets`. Only a script can adopt a sheet. */
function adoptedSheets(): CSSStyleSheet[] {
  if (matchMedia('(scripting: none)').matches) return [];
  const { adoptedSheet } = lent;
  const own: CSSStyleSheet[] = document.adoptedStyleSheets;
  if (typeof own[Symbol.iterator] === 'function' || !adoptedSheet) return [...own];
  const sheets: CSSStyleSheet[] = [];
  for (let sheet; (sheet = adoptedSheet(sheets.length));) sheets.push(sheet);
  return sheets;
}

function rulesOf(sheet: CSSStyleSheet): CSSRuleList {
  return lent.rulesOf?.(sheet) ?? sheet.cssRules;
}

function selectorsOfSheet(sheet: CSSStyleSheet): string[] {
  const rules = rulesOf(sheet);
  const [ruleCount, last] = [rules.length, rules[rules.length - 1]];
  const earlier = known.get(sheet);
  if (earlier?.ruleCount === ruleCount && earlier.last === last) return earlier.selectors;
  const selectors = selectorsIn(rules, '*');
  // An imported sheet may still be on its way.
  if (!(rules[0] instanceof CSSImportRule)) known.set(sheet, { ruleCount, last, selectors });
  return selectors;
}

function selectorsIn(rules: CSSRuleList, parent: string): string[] {
  return [...rules].flatMap((rule) => {
    const text = rule.cssText;
    if (text.startsWith('@import')) {
      const { styleSheet } = rule as CSSImportRule;
      return styleSheet ? selectorsOfSheet(styleSheet) : [];
    }
    if (!/[\s{;]content:|^content:/.test(text)) return [];
    const { selectorText, style, cssRules } = rule as Partial<CSSStyleRule>;
    const selector = selectorText?.replace(/(?<!\\)&|:scope\b/g, () => `:is(${parent})`) ?? parent;
    const inner = cssRules ? selectorsIn(cssRules, selector) : [];
    const host = selector.replace(PSEUDO, ':is(*)');
    return style && host !== selector && !WORDLESS.test(style.content) ? [host, ...inner] : inner;
  });
}
