// Shares the reply budget among the pages of one call.
import { cutPoint } from '../../common/text.js';
import type { SavedFile } from '../../session/output-files.js';
import type { Attachments, ToolContext } from '../define.js';
import { roomBeside, takeFitting } from '../shared/paging.js';
import type { Entry, Outcome } from './outcome.js';

/** For each text: the markers around it, and the keys that say where it goes on. */
const MARKER_CHARS = 90;
const CONTINUATION_CHARS = 40;

export type ManyPagesReply = Pick<Attachments, 'page_texts'> &
  Partial<SavedFile> & { results: Entry[]; truncated?: true; note?: string };

export interface Portion {
  offset?: number;
  max_chars?: number;
}

/** Short texts come whole, and the long ones share the rest equally. Undefined if not even the entries fit. */
export function fairReply(
  context: ToolContext,
  outcomes: Outcome[],
  { offset = 0, max_chars: most = Infinity }: Portion,
  rest: object = {},
): ManyPagesReply | undefined {
  const entries = outcomes.map(({ entry }) => entry);
  const withText = [...new Set(outcomes)].filter(({ text = '' }) => text.length > offset);
  const lengthOf = ({ text = '' }: Outcome): number => Math.min(text.length - offset, most);
  const markersOf = ({ entry }: Outcome): number => MARKER_CHARS + JSON.stringify(entry.url).length;
  let room =
    roomBeside(context, rest) -
    JSON.stringify(context.session.redactor.value(entries)).length -
    CONTINUATION_CHARS * outcomes.filter(({ text }) => text).length;
  if (room < 0) return undefined;

  const shown = withText.filter((outcome) => room > 2 * markersOf(outcome) && (room -= markersOf(outcome)));
  const ends = new Map<Outcome, number>();
  for (const [rank, outcome] of shown.toSorted((one, other) => lengthOf(one) - lengthOf(other)).entries()) {
    const share = Math.min(lengthOf(outcome), Math.floor(room / (shown.length - rank)));
    const end = endOfPart(outcome.text ?? '', offset, share);
    ends.set(outcome, end);
    room -= end - offset;
  }
  const results = outcomes.map((outcome): Entry => {
    const end = ends.get(outcome) ?? offset;
    const isCut = end < (outcome.text?.length ?? 0);
    return { ...outcome.entry, ...(isCut && { truncated: true, next_offset: end }) };
  });
  const page_texts = shown
    .map((outcome) => ({ url: outcome.entry.url, text: outcome.text?.slice(offset, ends.get(outcome)) ?? '' }))
    .filter(({ text }) => text);
  const note = 'To read on without loading again, call with that one URL, the same format, and offset.';
  return { results, ...(results.some(({ truncated }) => truncated) && { truncated: true, note }), page_texts };
}

/** Everything goes to a file, and the reply has as many of the entries as fit. */
export async function savedReply(
  context: ToolContext,
  outcomes: Outcome[],
  filename: string,
  most = Infinity,
  rest: object = {},
): Promise<ManyPagesReply> {
  const whole = outcomes.map(({ entry, text }) => {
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
  // One character may be two units long, and reading on must always advance.
  return end === offset && chars > 0 ? offset + 2 : end;
}
