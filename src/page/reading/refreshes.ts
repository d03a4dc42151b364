import { lent } from '../dom/lent.js';

/** The `content` of each meta element that makes the document load something by itself, and what it is relative to. */
export interface DeclaredRefreshes {
  contents: string[];
  base: string;
  url: string;
  /** The document has scripts, which could also load another. */
  hasScripts: boolean;
  /** A script is loading something now. */
  isFetching: boolean;
}

export function declaredRefreshes(): DeclaredRefreshes {
  const metas = [...document.querySelectorAll('meta[http-equiv=refresh i][content]')].slice(0, 10);
  return {
    contents: metas.map((meta) => meta.getAttribute('content') ?? ''),
    base: document.baseURI,
    url: document.URL,
    hasScripts: document.querySelector('script') !== null,
    isFetching: lent.isFetching?.() ?? false,
  };
}
