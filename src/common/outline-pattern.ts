import { collapseSpace, escapeRegExp } from './text.js';

/** Finds `query` in an outline, in any case. */
export function outlinePattern(query: string): RegExp {
  // Page text is quoted in the outline, but a query may also be meant for a role and name, as in: button "Save".
  const spellings = new Set([collapseSpace(query), JSON.stringify(collapseSpace(query)).slice(1, -1)]);
  return new RegExp([...spellings].map(escapeRegExp).join('|'), 'giu');
}
