import { open, readFile, stat } from 'node:fs/promises';
import { codeOf, invalidArgument, messageOf, ToolError } from '../../common/errors.js';
import { tellsOfGuess } from '../../documents/charset-notes.js';
import { noteOf } from '../../documents/documents.js';
import { MaskedPages } from '../../documents/masked-pages.js';
import { startsAsPdf } from '../../documents/pdf-signature.js';
import { LARGEST_TEXT_BYTES } from '../../session/output-files.js';
import { stampOf } from '../../support/files/file-stamp.js';
import type { ToolContext } from '../define.js';
import { type Continuation, quotedTextPage, roomBeside } from '../shared/paging.js';

interface Request {
  offset?: number;
  page?: number;
  encoding?: string;
  /** The Content-Type that the file was downloaded with, which is often all that names its charset. */
  contentType?: string;
  /** A warning that goes into the same reply, and so needs room in it. */
  warning?: string;
}

type Content = Continuation & { bytes: number } & Partial<
    Record<'text' | 'base64' | 'encoding' | 'note', string> & { pages: number }
  >;

/** A file as it is paged through: its text, or else its masked bytes. One over 64 MB has neither. */
interface Opened {
  pages?: MaskedPages;
  masked?: Buffer;
  encoding?: string;
  note?: string;
}

const READS_MORE = 'browser_read_document reads Office files, mail, archives and pictures.';
const NOT_TEXT = `It does not look like text. ${READS_MORE} To read it as text anyway, pass encoding, such as utf-8.`;
const PDF_PATIENCE_MS = 30_000;
const KEPT_MS = 60_000;
/** The last file is cached, or paging would decode it for every reply. It can be large, so it expires soon. */
const lastFile = new WeakMap<ToolContext['session'], { key: string; opened: Opened; expiry: NodeJS.Timeout }>();

/** One reply's worth of a file: a PDF's text, text in any charset, or else base64. */
export async function readContent(context: ToolContext, path: string, request: Request): Promise<Content> {
  const { offset = 0, page, encoding, contentType, warning } = request;
  const { session } = context;
  const { decodeFile, knownCharset } = await import('../../documents/text.js');
  const chosen = knownCharset(encoding);
  if (encoding !== undefined && encoding !== 'base64' && !chosen)
    throw invalidArgument(
      `encoding ${JSON.stringify(encoding)} is not known. Use base64, or a charset such as koi8-r.`,
    );
  const { size: bytes } = await stat(path);
  if (encoding === undefined && (await isPdf(path))) return { bytes, ...(await pageOfPdf(context, path, request)) };
  if (page !== undefined) throw invalidArgument('page is only for the text of a PDF. Use offset.');

  const key = JSON.stringify([path, stampOf(path), encoding, contentType]);
  const { pages, masked, ...facts } = await kept(session, key, async () => {
    if (bytes > LARGEST_TEXT_BYTES)
      return encoding ? {} : { note: `A file over 64 MB is given as base64. ${READS_MORE}` };
    const whole = await readFile(path);
    // The file is masked whole, so that no secret is split across two replies.
    if (encoding === 'base64') return { masked: session.redactor.bytes(whole) };
    // In a wrong charset a secret would come out garbled, where no mask finds it.
    const decoded = decodeFile(chosen ? session.redactor.bytes(whole) : whole, {
      name: path,
      contentType,
      chosen,
    });
    if (!decoded) return { masked: session.redactor.bytes(whole), note: NOT_TEXT };
    const { text, ...charset } = decoded;
    if (charset.note && tellsOfGuess(charset.note)) charset.note += ' If the text looks wrong, pass encoding.';
    return { ...charset, pages: new MaskedPages(text, (part) => session.redactor.text(part)) };
  });
  const room = roomBeside(context, { path, warning, ...facts });
  if (pages) {
    const { next_offset: next, ...part } = quotedTextPage(context, pages.from(offset, room), 0, room);
    return { bytes, ...facts, ...part, next_offset: next === undefined ? undefined : offset + next };
  }
  if (chosen) throw invalidArgument('A file over 64 MB is read only as base64.');
  return { bytes, ...facts, ...(await base64Page(path, masked, bytes, offset, room)) };
}

async function kept(session: ToolContext['session'], key: string, read: () => Promise<Opened>): Promise<Opened> {
  const last = lastFile.get(session);
  const opened = last?.key === key ? last.opened : await read();
  clearTimeout(lastFile.get(session)?.expiry);
  lastFile.set(session, { key, opened, expiry: setTimeout(() => lastFile.delete(session), KEPT_MS).unref() });
  return opened;
}

async function isPdf(path: string): Promise<boolean> {
  const head = Buffer.alloc(1024);
  await readInto(head, path, 0);
  return startsAsPdf(head, path);
}

async function pageOfPdf(context: ToolContext, path: string, request: Request): Promise<Omit<Content, 'bytes'>> {
  const { offset = 0, page, warning } = request;
  const { documents, budget } = context.session;
  const span = { offset, chars: budget.most, patienceMs: PDF_PATIENCE_MS };
  const excerpt = await documents.read({ path, firstPage: page, ocr: false }, span, context.wait).catch(asPdfError);
  const facts = { pages: excerpt.pages, note: noteOf(excerpt, 'browser_output_read') };
  const { text, truncated } = quotedTextPage(
    context,
    excerpt.text,
    0,
    roomBeside(context, { path, warning, ...facts }),
  );
  const hasMore = truncated || excerpt.unfinished;
  return { ...facts, text, truncated: hasMore, next_offset: hasMore ? offset + text.length : undefined };
}

/** This tool has error codes of its own for PDFs. */
function asPdfError(error: unknown): never {
  const code = codeOf(error);
  if (!code?.startsWith('document_')) throw error;
  const bytesAdvice = 'For its bytes, pass encoding "base64".';
  if (code !== 'document_encrypted') throw new ToolError('pdf_unreadable', `${messageOf(error)} ${bytesAdvice}`);
  throw new ToolError('pdf_encrypted', `${messageOf(error)} browser_read_document takes one. ${bytesAdvice}`);
}

async function base64Page(
  path: string,
  masked: Buffer | undefined,
  bytes: number,
  start: number,
  room: number,
): Promise<Continuation & { base64: string }> {
  const buffer = Buffer.alloc(Math.floor(room / 4) * 3);
  const count = masked?.subarray(start).copy(buffer) ?? (await readInto(buffer, path, start));
  const truncated = start + count < (masked?.length ?? bytes);
  return { base64: buffer.toString('base64', 0, count), truncated, next_offset: truncated ? start + count : undefined };
}

async function readInto(buffer: Buffer, path: string, position: number): Promise<number> {
  const file = await open(path);
  try {
    return (await file.read({ buffer, position })).bytesRead;
  } finally {
    await file.close();
  }
}
