import { constants, crc32, inflateRawSync } from 'node:zlib';
import { damaged } from '../faults.js';
import { gather, sliceOf, type Source, wholeOf } from '../source.js';
import { decodeText } from '../text.js';
import { centralDirectory, localHeader, STORED, type ZipRecord } from './zip-directory.js';

/** A larger part is streamed. For the small ones, setting up zip.js's streams would take longer than all the reading. */
const LARGEST_AT_ONCE_BYTES = 1024 * 1024;

/** The content of a member that `isPlain`. Undefined if it does not have its size and checksum. */
export function unpackPlain(archive: Source, { offset, packed, size, method, crc }: ZipRecord): Buffer | undefined {
  const bytes = wholeOf(sliceOf(archive, offset + (localHeader(archive, offset)?.length ?? 0), packed, archive));
  // With room for one byte more, the output needs no second buffer.
  const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK) };
  try {
    const content = method === STORED || bytes.length === 0 ? bytes : inflateRawSync(bytes, options);
    return content.length === size && crc32(content) === crc ? content : undefined;
  } catch {
    return undefined;
  }
}

export function filesOfPackage(source: Source): ZipRecord[] {
  return centralDirectory(source).records.filter(({ name }) => !name.endsWith('/'));
}

export async function* chunksOfPart(source: Source, record: ZipRecord): AsyncGenerator<Uint8Array> {
  if (record.isPlain && record.size <= LARGEST_AT_ONCE_BYTES) {
    const content = unpackPlain(source, record);
    if (!content) throw damaged();
    yield content;
    return;
  }
  const { unzipped, zipEntry } = await import('./zip-js.js');
  yield* unzipped(await zipEntry(source, record));
}

/** A ZIP file whose members are the parts of one document, as in Office Open XML, OpenDocument and EPUB. */
export class Parts {
  private readonly entries: Map<string, ZipRecord>;

  constructor(private readonly source: Source) {
    this.entries = new Map(filesOfPackage(source).map((record) => [keyOf(record.name), record]));
  }

  /** The names of the parts, in lower case, since those names ignore case. */
  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  chunks(name: string): AsyncIterable<Uint8Array> | undefined {
    const entry = this.entries.get(keyOf(name));
    return entry && chunksOfPart(this.source, entry);
  }

  async bytes(name: string): Promise<Buffer | undefined> {
    const chunks = this.chunks(name);
    return chunks && gather(chunks);
  }

  async text(name: string): Promise<string | undefined> {
    const bytes = await this.bytes(name);
    return bytes && decodeText(bytes).text;
  }
}

function keyOf(name: string): string {
  return name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}
