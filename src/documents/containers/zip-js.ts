// zip.js unpacks the members that are large, encrypted or in Deflate64.
import { configure, type FileEntry, Reader, ZipReader } from '@zip.js/zip.js/lib/zip-core-native.js';
import type { Source } from '../source.js';
import { withDirectory, type ZipRecord } from './zip-directory.js';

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

export async function zipEntry(source: Source, record: ZipRecord): Promise<FileEntry> {
  const reader = new SourceReader(withDirectory(source, [record.bytes]));
  // No member is ever written to disk, so a name such as `../a` does no harm.
  const [entry] = await new ZipReader(reader, { filenameValidation: 'tolerant' }).getEntries();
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
