import { sharedAmongScripts } from '../calls/shared-state.js';

/** Filled in by `privileged/tabs/page-script.ts`. It stays empty where scripts are off. */
export const lent = sharedAmongScripts<{
  hasListener?: (element: Element, ...types: string[]) => boolean;
  hasAnyListener?: (element: Element) => boolean;
  /** Whether the document has a request for data or a script open. */
  isFetching?: () => boolean;
  /** Also of another site's sheet. */
  rulesOf?: (sheet: CSSStyleSheet) => CSSRuleList;
  adoptedSheet?: (index: number) => CSSStyleSheet | undefined;
}>('lent', {});
