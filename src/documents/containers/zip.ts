import { configure, type Entry, type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import { gather, type Source } from '../source.js';
import { decodeText } from '../text.js';
import { withDirectory, zipDirectory, type ZipRecord } from './zip-directory.js';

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
  private constructor(
    private readonly source: Source,
    private readonly entries: Map<string, ZipRecord>,
  ) {}

  static of(source: Source): Promise<Parts> {
    return new Promise((resolve) => {
      const entries = new Map<string, ZipRecord>();
      for (const record of zipDirectory(source).records) {
        const key = keyOf(record.name);
        if (!key.endsWith('/')) entries.set(key, record);
      }
      resolve(new Parts(source, entries));
    });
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

async function* chunksOfPart(source: Source, record: ZipRecord): AsyncGenerator<Uint8Array> {
  yield* unzipped(await zipEntry(source, record));
}

function keyOf(name: string): string {
  return name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}
