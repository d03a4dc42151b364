// What a text index lacks, so that "No match" is never said of text that nobody read.
import type { TextIndex } from './text-index.js';

export interface NotSearched {
  reason: string;
  count: number;
  /** The first addresses or files, each with its member after a `/`. */
  first: string[];
}

const MOST_NAMED = 10;
/** The gaps of a version that a newer one has replaced would only repeat. */
const LACKING = `
  SELECT reason, id, url, file, member FROM gaps CROSS JOIN documents ON id = document WHERE retired IS NOT 'changed'
  UNION SELECT 'still_to_come', id, url, file, NULL FROM documents WHERE finished = 0 AND retired IS NULL`;

export function notSearchedIn({ database }: TextIndex): NotSearched[] {
  const rows = database.all(
    `SELECT reason, count, coalesce(url, file) || coalesce('/' || nullif(member, ''), '') AS name FROM (
       SELECT *, count(*) OVER (PARTITION BY reason) AS count, row_number() OVER (PARTITION BY reason ORDER BY id) AS place
       FROM (${LACKING})
     ) WHERE place <= ${MOST_NAMED}`,
  ) as { reason: string; count: number; name: string }[];
  const groups = new Map<string, NotSearched>();
  for (const { reason, count, name } of rows)
    groups.set(reason, { reason, count, first: [...(groups.get(reason)?.first ?? []), name] });
  return [...groups.values()];
}

/** One entry for each reason. */
export function merged(entries: NotSearched[]): NotSearched[] {
  const groups = new Map<string, NotSearched>();
  for (const { reason, count, first } of entries) {
    const known = groups.get(reason) ?? { count: 0, first: [] };
    const names = [...new Set([...known.first, ...first])];
    groups.set(reason, { reason, count: known.count + count, first: names.slice(0, MOST_NAMED) });
  }
  return [...groups.values()];
}
