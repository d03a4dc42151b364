// A picture, style or font that an earlier page loaded can be used again with no request for anything to record.
import { queryAll, shadowRootsIn } from './dom/tree.js';

export interface UsedResources {
  /** What the document has loaded for certain. */
  loaded: string[];
  /** What it names, and may have loaded. */
  named: string[];
  /** The styles that came from no file, whose URLs start from `base`. */
  css: string;
  base: string;
}

const LINKS = 'link[href],script[src],input[src],embed[src],object[data],video[poster],[background],image,use';
const LINKING_ATTRIBUTES = ['href', 'xlink:href', 'src', 'data', 'poster', 'background'];

export function usedResources(): UsedResources {
  const images = queryAll('img').filter((image) => image instanceof HTMLImageElement);
  const links = queryAll(LINKS).flatMap((element) =>
    LINKING_ATTRIBUTES.flatMap((name) => element.getAttribute(name) ?? []),
  );
  const sheets = [document, ...shadowRootsIn(document)].flatMap((root) => [...root.styleSheets, ...adoptedBy(root)]);
  return {
    loaded: [
      ...images.filter(({ naturalWidth }) => naturalWidth > 0).map(({ currentSrc }) => currentSrc),
      ...performance.getEntriesByType('resource').map(({ name }) => name),
    ].filter(isOnTheWeb),
    named: links.map((link) => URL.parse(link, document.baseURI)?.href ?? '').filter(isOnTheWeb),
    css: [
      ...queryAll('[style*="url("]').map((element) => element.getAttribute('style') ?? ''),
      ...sheets
        .filter(({ href }) => href === null)
        .flatMap((sheet) => [...sheet.cssRules].map(({ cssText }) => cssText)),
    ]
      .filter((text) => /url\(|@import/.test(text))
      .join('\n'),
    base: document.baseURI,
  };
}

function isOnTheWeb(url: string): boolean {
  return /^https?:/.test(url);
}

/** From a sandbox, `adoptedStyleSheets` has no iterator of its own. */
function adoptedBy({ adoptedStyleSheets }: Document | ShadowRoot): CSSStyleSheet[] {
  try {
    return Array.from(adoptedStyleSheets);
  } catch {
    return [];
  }
}
