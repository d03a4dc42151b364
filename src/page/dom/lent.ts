import { sharedAmongScripts } from '../calls/shared-state.js';

/**
 * Privileged functions that `privileged/tabs/page-script.ts` lends to this sandbox. There are none where scripts are
 * off.
 */
export const lent = sharedAmongScripts<{
  hasListener?: (element: Element, ...types: string[]) => boolean;
  hasAnyListener?: (element: Element) => boolean;
  /** Whether the document has a request for data or a script open. */
  isFetching?: () => boolean;
  /** Reads a style sheet's rules, even those of a cross-origin sheet. */
  rulesOf?: (sheet: CSSStyleSheet) => CSSRuleList;
  adoptedSheet?: (index: number) => CSSStyleSheet | undefined;
}>('lent', {});
