// One page of hits, in as few characters as will do.
import type { Hit, Source } from '../../collection/search/hit.js';
import type { NotSearched } from '../../collection/search/not-searched.js';
import { parseQuery, syntaxNote } from '../../collection/search/query.js';
import { type Order, search } from '../../collection/search/search.js';
import { clip, collapseSpace } from '../../common/text.js';
import type { ToolContext } from '../define.js';
import { type Continuation, roomBeside, takeFitting } from '../shared/paging.js';
import { inPlace, type Place } from './search-place.js';

/** Up to `all` hits come in one reply, with shorter snippets. Of more, the best few are what is wanted. */
const HITS = { page: 10, all: 20 };
const SNIPPET_CHARS = { page: 180, all: 110 };
const TITLE_CHARS = 80;
const NAMES_BESIDE_HITS = 3;
const LONGEST_NAME = 300;
const MOST_EARLIER = 3;
/** A match that is nearer to the start comes with the first reply of browser_read_document. */
const NEAR_START_CHARS = 4000;
const LEAD_CHARS = 500;
const PATIENCE_MS = 20_000;
/** Kept back from the call's time, to search what has been read. */
const REPLY_RESERVE_MS = 3000;

const HOW_TO_READ = 'To read a hit, give its filename, page and offset to browser_read_document.';
export const ADVICE: Record<string, string> = {
  still_to_come: 'Some text is still to come: ask again later.',
  collection: 'A collection is searched only when it is named.',
  too_much_text: 'The files hold too much text for one search: search fewer at a time.',
};

export interface SearchRequest {
  in: string;
  query: string;
  order?: Order;
  offset?: number;
}

export interface HitFields {
  url?: string;
  filename?: string;
  member?: string;
  page?: number;
  sheet?: string;
  offset?: number;
  other_pages?: (number | '…')[];
  fetched?: string;
  version?: 'earlier' | 'gone';
  also_in_earlier?: string[];
}

export interface SearchReply extends Continuation {
  total: number;
  hits: (HitFields & { n: number })[];
  not_searched?: NotSearched[];
  note?: string;
  page_text: string;
}

export async function searchReply(context: ToolContext, request: SearchRequest): Promise<SearchReply> {
  const { order = 'rank', offset = 0 } = request;
  const { session, wait } = context;
  const query = parseQuery(request.query);
  const patienceMs = Math.max(Math.min(PATIENCE_MS, wait.deadline - Date.now() - REPLY_RESERVE_MS), 0);
  return inPlace(context, request.in, patienceMs, (place) => {
    const { total, hits: hitsFrom } = search(place.index, query, order, (text) => session.redactor.text(text));
    const size = total > HITS.page && total <= HITS.all ? 'all' : 'page';
    const lacking = place.notSearched.map(({ first, ...entry }) => ({
      ...entry,
      first: first
        .slice(0, total > 0 ? NAMES_BESIDE_HITS : undefined)
        .map((name) => clip(session.redactor.text(name), LONGEST_NAME)),
    }));
    const notes = [
      verdictOf(total, offset, lacking.length > 0),
      syntaxNote(query),
      ...lacking.map(({ reason }) => ADVICE[reason]),
      place.within && `These are files of the collection ${JSON.stringify(place.within)}, whose hits have URLs.`,
    ];
    const rest = {
      total,
      not_searched: lacking.length > 0 ? lacking : undefined,
      note: notes.filter(Boolean).join(' '),
    };
    const hits = hitsFrom(offset, HITS[size], SNIPPET_CHARS[size]).map((hit, index) => {
      const n = offset + index + 1;
      return { fields: { n, ...fieldsOf(hit, place) }, line: `${n}. ${lineOf(hit)}` };
    });
    const shown = takeFitting(context, hits, roomBeside(context, rest));
    const truncated = offset + shown.length < total;
    return {
      hits: shown.map(({ fields }) => fields),
      ...rest,
      truncated,
      next_offset: truncated ? offset + shown.length : undefined,
      page_text: shown.map(({ line }) => line).join('\n'),
    };
  });
}

function verdictOf(total: number, offset: number, lacksText: boolean): string {
  if (total === 0) return lacksText ? 'No match in what was searched. not_searched has the rest.' : 'No match.';
  return offset < total ? HOW_TO_READ : 'offset is past the last hit.';
}

export function fieldsOf(hit: Hit, place: Place): HitFields {
  const { source, earlier, page, sheet, position, otherPages, hasMorePages } = hit;
  const filenameOf = ({ file, member }: Source): string | undefined => {
    const filename = place.filenameOf(file);
    return filename && member ? `${filename}/${member}` : filename;
  };
  return {
    url: source.url ?? undefined,
    filename: filenameOf(source),
    member: source.member || undefined,
    page,
    sheet,
    offset: position > NEAR_START_CHARS ? position - LEAD_CHARS : undefined,
    other_pages: otherPages.length > 0 ? [...otherPages, ...(hasMorePages ? (['…'] as const) : [])] : undefined,
    fetched: source.fetched_at?.replace(/\.\d+Z$/, 'Z'),
    version: source.retired === 'changed' ? 'earlier' : (source.retired ?? undefined),
    also_in_earlier:
      earlier.length > 0 ? earlier.slice(0, MOST_EARLIER).flatMap((each) => filenameOf(each) ?? []) : undefined,
  };
}

/** The page's own words: its title, and the snippet. */
export function lineOf({ title = '', snippet }: Hit): string {
  const heading = clip(collapseSpace(title), TITLE_CHARS);
  return snippet.includes(heading) ? snippet : `${heading} — ${snippet}`;
}
