import { clip, collapseSpace } from '../../../common/text.js';
import { TRANSPARENT } from './ink.js';

const LONGEST_HINT = 40;
const INNER_ELEMENTS = 4;
const PREFIX = /^(fa|bi|mdi|glyphicon|anticon|codicon|octicon|icon|ico|btn|js)[-_]+/;
const ACTION = /(^|[-_])(add|clear|close|copy|delete|edit|menu|next|prev|previous|remove|search|trash)($|[-_])/i;
/** Class names that tell of size, colour, layout or a build step, and nothing of purpose. */
const SAYS_NOTHING =
  /^(.{1,2}|fa[srlbd]|(glyph|ant|cod|oct)?icons?|btn|button|svg|solid|regular|light|dark|primary|secondary|default|small|large|active|flex|block|inline|hidden|relative|absolute|pointer|clickable|form-control|input|wrapper|container)$|^(css|sc|jss|text|font|bg|border|rounded|cursor|items|justify|inline|flex|[mp][trblxy]?|[wh])-|^Mui|[:[]|\d.*\d/;

/** What a page's own markup calls an element that has no name: the only clue to what an icon does. */
export function hintOf(element: Element): string {
  const inner = [...element.querySelectorAll('*')].slice(0, INNER_ELEMENTS);
  const said = [element, ...inner].map(statedPurpose).find(Boolean);
  const classes = [...inner, element].flatMap((each) => [...each.classList].map((name) => name.replace(PREFIX, '')));
  const telling = [...new Set([element.id, ...classes])].filter((name) => name && !SAYS_NOTHING.test(name));
  const action = classes.find((name) => ACTION.test(name.replace(/([a-z])([A-Z])/g, '$1-$2')));
  return clip(collapseSpace(said ?? action ?? telling.slice(0, 2).join(' ')), LONGEST_HINT);
}

/** The hint of the first of these wordless elements that draws something. */
export function iconHint(elements: Element[]): string | undefined {
  return elements.filter(isDrawn).map(hintOf).find(Boolean);
}

export function isDrawn(element: Element): boolean {
  if (element.localName !== 'span') return true;
  return isPainted(getComputedStyle(element)) || ['::before', '::after'].some((pseudo) => draws(element, pseudo));
}

function isPainted({ backgroundImage, backgroundColor, maskImage }: CSSStyleDeclaration): boolean {
  return backgroundImage !== 'none' || maskImage !== 'none' || backgroundColor !== TRANSPARENT;
}

/** Blank content draws nothing, unless its box is painted or has a border, of which pages make ticks and arrows. */
function draws(element: Element, pseudo: string): boolean {
  const style = getComputedStyle(element, pseudo);
  if (style.content === 'none') return false;
  const content = style.content.replace(
    /attr\(([^\s,)]+)[^)]*\)/g,
    (_, name: string) => element.getAttribute(name) ?? '',
  );
  return /[^\s"\u200b]/.test(content) || isPainted(style) || /[1-9]/.test(style.borderWidth);
}

function statedPurpose(element: Element): string | undefined {
  for (const name of ['title', 'aria-label', 'data-tooltip', 'data-icon', 'data-action', 'data-testid', 'name']) {
    const value = element.getAttribute(name);
    if (value) return value;
  }
  if (element.localName === 'use')
    return (element.getAttribute('href') ?? element.getAttribute('xlink:href'))?.split('#')[1];
  const source = element.getAttribute('src') ?? '';
  return source.startsWith('data:') ? undefined : /([^/]+)\.\w+$/.exec(source.replace(/[?#].*/, ''))?.[1];
}

/** The words that stand for a picture. */
export function pictureName(element: Element): string {
  const title = element.localName === 'svg' ? element.querySelector(':scope > title')?.textContent : undefined;
  return collapseSpace(
    element.getAttribute('aria-label') || element.getAttribute('alt') || title || element.getAttribute('title') || '',
  );
}
