// Asking for the style of `::before` and `::after` costs three times the rest of a reading, so the style sheets are
// asked first which elements could have any.

const PSEUDO = /::(?:before|after|marker)\b/g;
/** Nothing, a picture, or an icon font's glyph. */
const WORDLESS = /^(none|normal|"\p{Co}*"|url\("[^"]*"\))?$/u;

const known = new WeakMap<CSSStyleSheet, { ruleCount: number; selectors: string[] }>();

/** The elements around which CSS may draw text. Undefined if that cannot be told, as with another site's sheet. */
export function elementsWithDrawnText(): Set<Element> | undefined {
  try {
    const selectors = [...document.styleSheets, ...document.adoptedStyleSheets].flatMap(selectorsOfSheet);
    return new Set(selectors.length > 0 ? document.querySelectorAll(selectors.join()) : []);
  } catch {
    return undefined;
  }
}

function selectorsOfSheet(sheet: CSSStyleSheet): string[] {
  const { cssRules } = sheet;
  const earlier = known.get(sheet);
  if (earlier?.ruleCount === cssRules.length) return earlier.selectors;
  const selectors = selectorsIn(cssRules, '*');
  // An imported sheet may still be on its way.
  if (!(cssRules[0] instanceof CSSImportRule)) known.set(sheet, { ruleCount: cssRules.length, selectors });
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
