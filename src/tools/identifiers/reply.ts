import { invalidArgument } from '../../common/errors.js';
import { withoutMarks } from '../../common/marks.js';
import { clip } from '../../common/text.js';
import { type Kind, KINDS } from '../../identifiers/identifier.js';
import type { Entry } from '../../identifiers/tally.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import type { ToolContext } from '../define.js';
import { linesOf, toCsv } from '../extract/csv.js';
import { type Continuation, roomBeside, takeFitting } from '../shared/paging.js';
import { surveyPage } from './in-page.js';
import { COLUMNS, type Item, itemOf, rowsOf } from './rows.js';
import { type Coverage, Survey } from './survey.js';

const MOST_ITEMS = 200;
const LONGEST_NAME = 300;
const OF_INVALID = 'An invalid one fails its checksum or has the wrong form: it may be a typo or a forgery.';
const OF_VALID = 'valid means well formed, and says nothing of who owns it.';
const OF_XMPP = 'Only a label or an xmpp: link tells XMPP from mail.';

export interface IdentifiersRequest {
  in?: string;
  kinds?: Kind[];
  filename?: string;
  offset?: number;
}

export interface IdentifiersReply extends Omit<Coverage, 'notes'>, Partial<Continuation & SavedFile> {
  total: number;
  by_kind: Partial<Record<Kind, number>>;
  invalid?: number;
  identifiers?: (Item & { n: number })[];
  rows?: number;
  note?: string;
  page_text?: string;
}

export async function identifiersReply(context: ToolContext, request: IdentifiersRequest): Promise<IdentifiersReply> {
  const { kinds = KINDS, filename, offset = 0 } = request;
  const { session } = context;
  if (filename !== undefined) {
    if (!/\.csv$/i.test(filename))
      throw invalidArgument('filename is the CSV file to save, and must end in .csv. To read a file, give it as `in`.');
    session.files.prepare(filename);
  }
  const survey = new Survey(context, kinds);
  const coverage =
    request.in === undefined
      ? await surveyPage(context, survey)
      : await (await import('./in-files.js')).surveyFiles(context, request.in, survey);
  const entries = survey.tally.entries();
  const summary = summaryOf(context, entries, coverage, survey.tally.leftOut);
  if (filename !== undefined) {
    const rows = entries.reduce((sum, { occurrences }) => sum + occurrences.length, 0);
    return { ...(await session.files.writePieces(filename, csvOf(context, entries, survey))), rows, ...summary };
  }
  const items = entries.slice(offset, offset + MOST_ITEMS).map((entry, index) => {
    const n = offset + index + 1;
    return { fields: { n, ...itemOf(entry) }, line: `${n}. ${withoutMarks(entry.occurrences[0]?.context ?? '')}` };
  });
  const shown = takeFitting(context, items, roomBeside(context, summary));
  const truncated = offset + shown.length < entries.length;
  return {
    identifiers: shown.map(({ fields }) => fields),
    ...summary,
    truncated,
    next_offset: truncated ? offset + shown.length : undefined,
    page_text: shown.map(({ line }) => line).join('\n'),
  };
}

function summaryOf({ session }: ToolContext, entries: Entry[], coverage: Coverage, leftOut: number): IdentifiersReply {
  const { notes, not_searched: lacking, ...source } = coverage;
  const byKind: IdentifiersReply['by_kind'] = {};
  for (const { kind } of entries) byKind[kind] = (byKind[kind] ?? 0) + 1;
  const invalid = entries.filter(({ status }) => status === 'invalid').length;
  const sentences = [
    entries.length === 0 && ((lacking ?? source.frames_left_out) ? 'None found in what was read.' : 'None found.'),
    invalid > 0 && OF_INVALID,
    entries.some(({ status }) => status === 'valid') && OF_VALID,
    byKind.xmpp && OF_XMPP,
    leftOut > 0 && `The list is full, and ${leftOut} more occurrences are left out. Ask for fewer kinds or files.`,
    ...notes,
  ];
  return {
    total: entries.length,
    by_kind: byKind,
    invalid: invalid || undefined,
    ...source,
    not_searched: lacking?.map(({ first, ...entry }) => ({
      ...entry,
      first: first.map((name) => clip(session.redactor.text(name), LONGEST_NAME)),
    })),
    note: sentences.filter(Boolean).join(' ') || undefined,
  };
}

/** Cells are masked before they are quoted, which would change the spelling of a secret. */
async function* csvOf({ session }: ToolContext, entries: Entry[], { scanner }: Survey): AsyncGenerator<Buffer> {
  yield Buffer.from(toCsv([[...COLUMNS]]));
  for (let first = 0; first < entries.length; first += MOST_ITEMS) {
    const rows = entries.slice(first, first + MOST_ITEMS).flatMap(rowsOf);
    yield Buffer.from(linesOf(session.redactor.value(rows), '\r\n'));
    await scanner.giveWay();
  }
}
