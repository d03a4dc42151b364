import { phraseSource } from './phrases.js';
import { collapseSpace } from './text.js';

/** Finds `query` in an outline, in any case. */
export function outlinePattern(query: string): RegExp {
  // Page text is quoted in the outline, but a query may also be meant for a role and name, as in: button "Save".
  const spellings = new Set([query.trim(), JSON.stringify(collapseSpace(query)).slice(1, -1)]);
  return new RegExp([...spellings].map(phraseSource).join('|'), 'giu');
}
