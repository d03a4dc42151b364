import { open, readFile, stat } from 'node:fs/promises';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { LARGEST_TEXT_BYTES } from '../../session/output-files.js';
import { decodeFile, knownCharset } from '../../support/documents/charsets.js';
import { isPdf, type PdfText, readPdfText } from '../../support/documents/pdf-text.js';
import type { ToolContext } from '../define.js';
import { type Continuation, quotedTextPage, roomBeside } from '../shared/paging.js';
import { DownloadTypes } from './download-types.js';

interface Request {
  offset?: number;
  page?: number;
  encoding?: string;
}

type Content = Continuation & { bytes: number } & Partial<
    Record<'text' | 'base64' | 'encoding' | 'note', string> & { pages: number }
  >;

/** Paging through a PDF would otherwise parse its start again for every reply. */
const lastPdf = new WeakMap<ToolContext['session'], { key: string; read: PdfText }>();

/** One reply's worth of a file: a PDF's text, text in any charset, or else base64. */
export async function readContent(context: ToolContext, path: string, request: Request): Promise<Content> {
  const { offset = 0, page, encoding } = request;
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
    ...quotedTextPage(context, text, offset, roomBeside(context, { path, ...facts })),
  });
  if (encoding === undefined && (await isPdf(path))) {
    const { complete: _complete, ...read } = await enoughOfPdf(context, path, `${bytes} ${mtimeMs}`, request);
    return pageOf(read);
  }
  if (page !== undefined) throw invalidArgument('page is only for the text of a PDF. Use offset.');

  const whole = bytes <= LARGEST_TEXT_BYTES ? await readFile(path) : undefined;
  if (whole && encoding !== 'base64') {
    const contentType = await session.part(DownloadTypes).of(path);
    // In a wrong charset a secret would come out garbled, where no mask finds it.
    const decoded = await decodeFile(chosen ? session.redactor.bytes(whole) : whole, {
      name: path,
      contentType,
      chosen,
    });
    if (decoded) return pageOf(decoded);
  }
  if (chosen) throw invalidArgument('A file over 64 MB is read only as base64.');
  return { bytes, ...(await base64Page(context, path, whole, bytes, offset)) };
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
  context: ToolContext,
  path: string,
  whole: Buffer | undefined,
  bytes: number,
  start: number,
): Promise<Continuation & { base64: string }> {
  // Masked whole, so that no secret is split across two replies.
  const masked = whole && context.session.redactor.bytes(whole);
  const buffer = Buffer.alloc(Math.floor(roomBeside(context, { path }) / 4) * 3);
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
