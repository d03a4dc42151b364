// Reads the page or the file that holds a message, a key or a signature.
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import type { Frame } from '../../browser/frame.js';
import { type FramesLeftOut, framesLeftOut, readFrames } from '../../browser/reading/frames.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { type Flowed, unflowed } from '../../common/flowed-text.js';
import type { Excerpt, FileRequest } from '../../documents/documents.js';
import { MEGABYTE, megabytes } from '../../documents/limits.js';
import { decodeText } from '../../documents/text.js';
import type * as SignedTextScript from '../../page/signed-text.script.js';
import type { Content } from '../../pgp/digests.js';
import { flowOfHtml } from '../../pgp/html-flow.js';
import type { Origin } from '../../pgp/messages.js';
import type { ToolContext } from '../define.js';
import { fileToRead, splitAtFile } from '../documents/saved-file.js';
import { currentPage } from '../shared/pages.js';

/** The most that is held in memory. Only a file with a detached signature may be larger. */
const LARGEST_BYTES = 16 * MEGABYTE;

export type SourceText = Flowed & Origin;

export interface SourceFile {
  request: FileRequest;
  warning?: string;
  /** Undefined for a file that is too large to hold. */
  bytes?: Buffer;
  content: () => Content;
}

/** The whole tab is read even if a frame is selected, since the address bar shows the host of the top document. */
export async function readPage(context: ToolContext): Promise<{ texts: SourceText[]; url: string } & FramesLeftOut> {
  const { top } = await currentPage(context);
  const read = (frame: Frame, unseen: boolean): Promise<SignedTextScript.FlowedDocument> =>
    frame.script<typeof SignedTextScript>('signed-text')('flowedText', unseen);
  await discoverClosedRoots(top);
  const own = await read(top, false);
  const frames = await readFrames(top, undefined, read);
  const texts = [own, ...frames.flatMap((each) => ('value' in each ? each.value : []))];
  if (texts.reduce((sum, { shown, hidden }) => sum + shown.length + hidden.length, 0) > LARGEST_BYTES) throw tooLarge();
  return { texts, url: own.url, ...framesLeftOut(frames) };
}

export async function openFile(context: ToolContext, filename: string): Promise<SourceFile> {
  const { session, wait } = context;
  const { file, member } = splitAtFile(session, filename);
  const { warning, ...source } = await fileToRead(session, file);
  // The start of a download would be called forged.
  if (warning && source.path.endsWith('.part')) throw new ToolError('download_unfinished', warning);
  const request = { ...source, member, ocr: false };
  if (!member && (await stat(source.path)).size > LARGEST_BYTES) {
    return {
      request,
      warning,
      content: () => createReadStream(source.path, { signal: wait.signal, highWaterMark: MEGABYTE }),
    };
  }
  const bytes = member ? await bytesOfMember(context, request) : await readFile(source.path);
  return { request, warning, bytes, content: () => [bytes] };
}

export function wholeBytes({ bytes }: SourceFile): Buffer {
  if (!bytes) throw tooLarge();
  return bytes;
}

/** Text and HTML are read from their bytes, since the Markdown that documents are read as would break a signature. */
export async function textOfFile(context: ToolContext, file: SourceFile): Promise<SourceText> {
  const { request } = file;
  const { text, encoding: charset } = decodeText(wholeBytes(file), request.member ? {} : request);
  const plain = { ...unflowed(text.includes('\n') ? text : text.replaceAll('\r', '\n')), charset };
  if (/^\s*(-----BEGIN PGP |$)/.test(text)) return plain;
  const { type, text: converted } = await readWhole(context, request, LARGEST_BYTES).catch((error: unknown) => {
    if (codeOf(error) !== 'document_unsupported') throw error;
    return { type: 'binary', text: '' };
  });
  if (type === 'html') return { ...flowOfHtml(text), charset };
  return type === 'text' || type === 'csv' ? plain : { ...unflowed(converted), converted: true };
}

async function bytesOfMember(context: ToolContext, request: FileRequest): Promise<Buffer> {
  const { text } = await readWhole(context, { ...request, memberAsHex: true }, 2 * LARGEST_BYTES);
  const bytes = Buffer.from(text, 'hex');
  if (bytes.length * 2 === text.length) return bytes;
  throw new ToolError(
    'document_unreadable',
    'The member holds one of your secrets, so it must be unpacked to be checked.',
  );
}

async function readWhole({ session, wait }: ToolContext, request: FileRequest, chars: number): Promise<Excerpt> {
  const excerpt = await session.documents.read(request, { chars, patienceMs: Infinity }, wait);
  if (excerpt.text.length > chars) throw tooLarge();
  if (excerpt.unfinished) throw new ToolError('timeout', 'The file is still being read. Ask again.');
  return excerpt;
}

function tooLarge(): ToolError {
  return new ToolError(
    'document_too_large',
    `A signed message, a key or a member of another file may have at most ${megabytes(LARGEST_BYTES)}. A file with a detached signature may have any size: pass signature.`,
  );
}
