// Shares the reply budget among the pages of one call.
import { cutPoint } from '../../common/text.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import type { Attachments, ToolContext } from '../define.js';
import { roomBeside, takeFitting } from '../shared/paging.js';
import type { ResultEntry, UrlResult } from './results.js';

/** The room that each text needs for its untrusted-content markers and, below, for its continuation keys. */
const MARKER_CHARS = 90;
const CONTINUATION_CHARS = 40;

export type ManyPagesReply = Pick<Attachments, 'page_texts'> &
  Partial<SavedFile> & { results: ResultEntry[]; truncated?: true; note?: string };

export interface RequestedPortion {
  offset?: number;
  max_chars?: number;
}

/** Short texts come whole, and the long ones share the rest equally. Undefined if not even the entries fit. */
export function fairReply(
  context: ToolContext,
  urlResults: UrlResult[],
  { offset = 0, max_chars: most = Infinity }: RequestedPortion,
  rest: object = {},
): ManyPagesReply | undefined {
  const { budget, redactor } = context.session;
  const entries = urlResults.map(({ entry }) => entry);
  const withText = [...new Set(urlResults)].filter(({ text = '' }) => text.length > offset);
  const markersOf = ({ entry }: UrlResult): number => MARKER_CHARS + budget.jsonSizeOf(entry.url);
  let room =
    roomBeside(context, rest) -
    budget.jsonSizeOf(redactor.value(entries)) -
    CONTINUATION_CHARS * urlResults.filter(({ text }) => text).length;
  if (room < 0) return undefined;

  const shown = withText.filter((urlResult) => room > 2 * markersOf(urlResult) && (room -= markersOf(urlResult)));
  const ends = new Map<UrlResult, number>();
  const wanted = shown.map((urlResult) => ({
    urlResult,
    size: budget.sizeOf(urlResult.text?.slice(offset, offset + most) ?? ''),
  }));
  for (const [rank, { urlResult }] of wanted.toSorted((one, other) => one.size - other.size).entries()) {
    const { text = '' } = urlResult;
    const fitting = budget.endWithin(text, offset, Math.floor(room / (shown.length - rank))) - offset;
    const end = endOfPart(text, offset, Math.min(fitting, most));
    ends.set(urlResult, end);
    room -= budget.sizeOf(text.slice(offset, end));
  }
  const results = urlResults.map((urlResult): ResultEntry => {
    const end = ends.get(urlResult) ?? offset;
    const isCut = end < (urlResult.text?.length ?? 0);
    return { ...urlResult.entry, ...(isCut && { truncated: true, next_offset: end }) };
  });
  const page_texts = shown
    .map((urlResult) => ({ url: urlResult.entry.url, text: urlResult.text?.slice(offset, ends.get(urlResult)) ?? '' }))
    .filter(({ text }) => text);
  const note = 'To read on without loading again, call with that one URL, the same format, and offset.';
  return { results, ...(results.some(({ truncated }) => truncated) && { truncated: true, note }), page_texts };
}

/** Everything goes to a file, and the reply has as many of the entries as fit. */
export async function savedReply(
  context: ToolContext,
  urlResults: UrlResult[],
  filename: string,
  most = Infinity,
  rest: object = {},
): Promise<ManyPagesReply> {
  const whole = urlResults.map(({ entry, text }) => {
    if (text === undefined || text.length <= most) return { ...entry, text };
    const end = endOfPart(text, 0, most);
    return { ...entry, truncated: true as const, next_offset: end, text: text.slice(0, end) };
  });
  const saved = await context.session.files.writeJson(filename, { version: 1, results: whole });
  const entries = whole.map(({ text: _text, ...entry }) => entry);
  const note = 'Not all entries fit in the reply. The file has them all.';
  const results = takeFitting(context, entries, roomBeside(context, { ...saved, ...rest, note }));
  return { ...saved, results, ...(results.length < entries.length && { truncated: true, note }) };
}

function endOfPart(text: string, offset: number, chars: number): number {
  if (offset + chars >= text.length) return text.length;
  const lineEnd = text.lastIndexOf('\n', offset + chars - 1) + 1;
  if (lineEnd > offset + chars * 0.8) return lineEnd;
  const end = cutPoint(text, offset + chars);
  // A surrogate pair is two units long, and reading on must always advance.
  return end === offset && chars > 0 ? offset + 2 : end;
}
