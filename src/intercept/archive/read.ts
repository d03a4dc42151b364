import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { checkFileSize, MIB } from '../../support/files/text-file.js';
import type { HttpFlow } from '../flows/flow.js';
import type { ArchiveReader } from './extras.js';
import { harReader } from './har-read.js';
import { mitmproxyReader } from './mitmproxy-read.js';

export type ArchiveFormat = 'har' | 'mitmproxy';

export interface ArchiveSummary {
  format: ArchiveFormat;
  flowCount: number;
  /** How many entries were not HTTP, such as `data:` URLs. */
  skipped: number;
}

const LARGEST_ARCHIVE_BYTES = 1024 * MIB;
/** The file is read in pieces of this size, so that other calls are answered in between. */
const PIECE_BYTES = 64 * 1024;

/** Formats that people mistake for a traffic archive, by their magic numbers. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^504b0(304|506)/, "a zip archive. Unpack it and load the .har file in it; export Fiddler's .saz as HAR"],
  [/^(377abcaf|52617221|fd377a58|28b52ffd|425a68)/, 'packed with 7-Zip, RAR, xz, zstd or bzip2. Unpack it first'],
  [/^(d4c3b2a1|a1b2c3d4|0a0d0d0a)/, 'a packet capture, which holds no decrypted requests'],
];

/**
 * Hands over each flow as it is read, so a caller that wants all or none keeps them aside until this returns.
 * Tells the format by the content, since people rename files.
 */
export async function readArchive(
  path: string,
  take: (flow: HttpFlow) => void,
  signal?: AbortSignal,
): Promise<ArchiveSummary> {
  const summary: ArchiveSummary = { format: 'mitmproxy', flowCount: 0, skipped: 0 };
  const count = (flow: HttpFlow | undefined): void => {
    summary[flow ? 'flowCount' : 'skipped']++;
    if (flow) take(flow);
  };
  try {
    let reader: ArchiveReader | undefined;
    let size = 0;
    for await (const piece of (await contentOf(path)) as AsyncIterable<Buffer>) {
      signal?.throwIfAborted();
      size += piece.length;
      if (size > LARGEST_ARCHIVE_BYTES) throw new Error(`it unpacks to more than ${LARGEST_ARCHIVE_BYTES / MIB} MiB`);
      if (!reader && !/^\d+:/.test(piece.toString('latin1', 0, 13))) summary.format = 'har';
      reader ??= summary.format === 'har' ? harReader(piece, count) : mitmproxyReader(count);
      reader.push(piece);
    }
    // A mitmproxy archive of no flows is an empty file, but an empty HAR file is an export that failed.
    if (!reader && /\.har(\.gz)?$/i.test(path)) throw new Error('it is empty');
    reader?.end();
    return summary;
  } catch (error) {
    signal?.throwIfAborted();
    const cause = String(codeOf(error)).startsWith('Z_')
      ? 'its gzip data is cut or damaged'
      : messageOf(error).replace(`${path} `, 'it ').replace(/\.$/, '');
    throw new ToolError(
      'invalid_archive',
      `${path} cannot be read as a HAR or mitmproxy file, so nothing was loaded: ${cause}.`,
    );
  }
}

async function contentOf(path: string): Promise<Readable> {
  checkFileSize(path, LARGEST_ARCHIVE_BYTES);
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  const start = buffer.toString('hex');
  const [, other] = OTHER_FORMATS.find(([pattern]) => pattern.test(start)) ?? [];
  if (other) throw new Error(`it is ${other}`);
  const bytes = createReadStream(path, { highWaterMark: PIECE_BYTES });
  // The callback is empty since the reader of a pipeline's last stream gets its errors.
  return start.startsWith('1f8b') ? pipeline(bytes, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined) : bytes;
}
