import { configure, type Entry, type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { gather, type Source } from '../source.js';
import { decodeText } from '../text.js';
import { centralDirectory, withDirectory, type ZipRecord } from './zip-directory.js';

configure({ useWebWorkers: false });

class SourceReader extends Reader<Source> {
  constructor(private readonly source: Source) {
    super(source);
    this.size = source.size;
  }

  override readUint8Array(position: number, length: number): Promise<Uint8Array> {
    // zip.js expects an array that it may keep and change.
    return Promise.resolve(new Uint8Array(this.source.read(position, length)));
  }
}

/** The entries of a ZIP file's central directory. No member is unpacked. */
export function zipEntries(source: Source): Promise<Entry[]> {
  // No member is ever written, so a name such as `../a` does no harm.
  return new ZipReader(new SourceReader(source), { filenameValidation: 'tolerant' }).getEntries();
}

export async function zipEntry(source: Source, record: ZipRecord): Promise<FileEntry> {
  const [entry] = await zipEntries(withDirectory(source, [record.bytes]));
  return entry as FileEntry;
}

export interface ZipPart extends Pick<Entry, 'filename' | 'directory' | 'uncompressedSize'> {
  entry(): Promise<FileEntry>;
}

/** The members of a document's package, whose names are in UTF-8. */
export function zipDirectory(source: Source): Promise<{ records: ZipPart[] }> {
  const partOf = (record: ZipRecord): ZipPart => {
    const { name, size } = record;
    return {
      filename: name,
      directory: name.endsWith('/'),
      uncompressedSize: size,
      entry: () => zipEntry(source, record),
    };
  };
  return new Promise((resolve) => resolve({ records: centralDirectory(source).records.map(partOf) }));
}

/** A member's bytes as they are unpacked. It throws at their end if the checksum is wrong. */
export async function* unzipped(entry: FileEntry, password?: string | Uint8Array): AsyncGenerator<Uint8Array> {
  let fail: (error: unknown) => void = () => undefined;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start: (controller) => void (fail = (error) => controller.error(error)),
  });
  const rawPassword = typeof password === 'string' ? Buffer.from(password) : password;
  // With the stream left open, a late failure of the checksum still reaches the reader.
  entry
    .getData(writable, { rawPassword, checkCrc32: true, preventClose: true })
    .then(() => writable.close())
    .catch(fail);
  yield* readable;
}

/** A ZIP file whose members are the parts of one document, as in Office Open XML, OpenDocument and EPUB. */
export class Parts {
  private constructor(private readonly entries: Map<string, ZipPart>) {}

  static async of(source: Source): Promise<Parts> {
    const files = (await zipDirectory(source)).records.filter(({ directory }) => !directory);
    return new Parts(new Map(files.map((part) => [keyOf(part.filename), part])));
  }

  /** In lower case, since the names of parts ignore case. */
  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  chunks(name: string): AsyncIterable<Uint8Array> | undefined {
    const entry = this.entries.get(keyOf(name));
    return entry && chunksOfPart(entry);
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

async function* chunksOfPart(part: ZipPart): AsyncGenerator<Uint8Array> {
  yield* unzipped(await part.entry());
}

function keyOf(name: string): string {
  return name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}
