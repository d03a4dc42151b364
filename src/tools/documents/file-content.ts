import { open, readFile, stat } from 'node:fs/promises';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { LARGEST_TEXT_BYTES } from '../../session/output-files.js';
import { type DecodedText, decodeFile, knownCharset } from '../../support/documents/charsets.js';
import { stampOf } from '../../support/files/file-stamp.js';
import { isPdf, type PdfText, readPdfText } from '../../support/documents/pdf-text.js';
import type { ToolContext } from '../define.js';
import { type Continuation, quotedTextPage, roomBeside } from '../shared/paging.js';
import { MaskedPages } from './masked-pages.js';

interface Request {
  offset?: number;
  page?: number;
  encoding?: string;
  /** What the file came with as a download, which is often all that names its charset. */
  contentType?: string;
  /** It takes room in the same reply. */
  warning?: string;
}

type Content = Continuation & { bytes: number } & Partial<
    Record<'text' | 'base64' | 'encoding' | 'note', string> & { pages: number }
  >;

/** Paging through a PDF would otherwise parse its start again for every reply. */
const lastPdf = new WeakMap<ToolContext['session'], { key: string; read: PdfText }>();

/** A file as it is paged through: its text, or else its masked bytes. One over 64 MB has neither. */
type Opened = Omit<DecodedText, 'text'> & { pages?: MaskedPages; masked?: Buffer };

const NOT_TEXT = 'It does not look like text. To read it as text anyway, pass encoding, such as utf-8.';
const KEPT_MS = 60_000;
/** The same for any other file. It can be large, so it is kept only while it is being read. */
const lastFile = new WeakMap<ToolContext['session'], { key: string; opened: Opened; expiry: NodeJS.Timeout }>();

/** One reply's worth of a file: a PDF's text, text in any charset, or else base64. */
export async function readContent(context: ToolContext, path: string, request: Request): Promise<Content> {
  const { offset = 0, page, encoding, contentType, warning } = request;
  const { session } = context;
  const chosen = knownCharset(encoding);
  if (encoding !== undefined && encoding !== 'base64' && !chosen)
    throw invalidArgument(
      `encoding ${JSON.stringify(encoding)} is not known. Use base64, or a charset such as koi8-r.`,
    );
  const { size: bytes, mtimeMs } = await stat(path);
  const pageOf = ({ text, ...facts }: { text: string }): Content => ({
    bytes,
    ...facts,
    ...quotedTextPage(context, text, offset, roomBeside(context, { path, warning, ...facts })),
  });
  if (encoding === undefined && (await isPdf(path))) {
    const { complete: _complete, ...read } = await enoughOfPdf(context, path, `${bytes} ${mtimeMs}`, request);
    return pageOf(read);
  }
  if (page !== undefined) throw invalidArgument('page is only for the text of a PDF. Use offset.');

  const key = JSON.stringify([path, stampOf(path), encoding, contentType]);
  const { pages, masked, ...facts } = await kept(session, key, async () => {
    if (bytes > LARGEST_TEXT_BYTES) return encoding ? {} : { note: 'A file over 64 MB is given as base64.' };
    const whole = await readFile(path);
    // Masked whole, so that no secret is split across two replies.
    if (encoding === 'base64') return { masked: session.redactor.bytes(whole) };
    // In a wrong charset a secret would come out garbled, where no mask finds it.
    const decoded = await decodeFile(chosen ? session.redactor.bytes(whole) : whole, {
      name: path,
      contentType,
      chosen,
    });
    if (!decoded) return { masked: session.redactor.bytes(whole), note: NOT_TEXT };
    const { text, ...charset } = decoded;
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

async function enoughOfPdf(
  { session, wait }: ToolContext,
  path: string,
  version: string,
  { offset = 0, page: firstPage = 1 }: Request,
): Promise<PdfText> {
  const key = `${path} ${version} ${firstPage}`;
  const needed = offset + session.budget.most;
  const last = lastPdf.get(session);
  let read = last?.key === key ? last.read : undefined;
  while (!read || (!read.complete && session.redactor.text(read.text).length <= needed)) {
    // A PDF can be read with no browser installed.
    const resourcesDir = (await session.bundle().catch(() => undefined))?.resourcesDir;
    const maxChars = 3 * Math.max(needed, read?.text.length ?? 0);
    read = await readPdfText(path, wait, { firstPage, maxChars, resourcesDir }).catch((error: unknown) => {
      if (!(error instanceof ToolError && error.code.startsWith('pdf_'))) throw error;
      throw new ToolError(error.code, `${error.message} For its bytes, pass encoding "base64".`);
    });
  }
  lastPdf.set(session, { key, read });
  return read;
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
