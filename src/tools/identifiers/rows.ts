// An entry of the tally as an item of the reply, and as rows of the CSV file that docs/identifiers.md describes.
import type { Where } from '../../common/passage.js';
import type { Identifier } from '../../identifiers/identifier.js';
import type { Entry, Occurrence, Origin } from '../../identifiers/tally.js';

const SEEN: Where[] = ['text', 'title', 'field'];
const MOST_PLACES = 3;
const MOST_REMARKS = 3;
export const COLUMNS = [
  ...['kind', 'value', 'status', 'type', 'network', 'count', 'where', 'seen'],
  ...['url', 'frame', 'filename', 'member', 'page', 'sheet', 'version', 'remark', 'context'],
] as const;

export interface Item extends Identifier {
  count: number;
  where: Partial<Record<Where, number>>;
  /** Whether a person would see it anywhere. */
  seen: boolean;
  /** No current page has it any more. */
  only_earlier?: true;
  remarks?: string[];
  places?: Origin[];
  more_places?: number;
}

/** Earlier versions of a page count only for what the current ones lack, or each new crawl would raise the counts. */
export function itemOf({ kind, value, status, type, network, occurrences }: Entry): Item {
  const current = occurrences.filter(({ origin }) => !origin.version);
  const counted = current.length > 0 ? current : occurrences;
  const where: Item['where'] = {};
  for (const each of counted) if (each.count > 0) where[each.where] = (where[each.where] ?? 0) + each.count;
  const remarks = [...new Set(counted.flatMap(({ remark }) => remark ?? []))];
  const places = [...new Set(counted.map(({ origin }) => origin))];
  return {
    kind,
    value,
    status,
    type,
    network,
    count: counted.reduce((sum, { count }) => sum + count, 0),
    where,
    seen: counted.some(isSeen),
    only_earlier: current.length === 0 || undefined,
    remarks: remarks.length > 0 ? remarks.slice(0, MOST_REMARKS) : undefined,
    // The reply itself names the current page.
    places: places.some(({ frame, filename }) => frame ?? filename) ? places.slice(0, MOST_PLACES) : undefined,
    more_places: places.length > MOST_PLACES ? places.length - MOST_PLACES : undefined,
  };
}

export function rowsOf({ occurrences, ...identifier }: Entry): string[][] {
  return occurrences.map((occurrence) => {
    const cells = { ...identifier, ...occurrence, ...occurrence.origin, seen: isSeen(occurrence) };
    return COLUMNS.map((column) => String(cells[column] ?? ''));
  });
}

function isSeen({ where }: Occurrence): boolean {
  return SEEN.includes(where);
}
