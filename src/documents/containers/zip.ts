import { isAscii } from 'node:buffer';
import {
  configure,
  type Entry,
  type FileEntry,
  Reader,
  WARNING_APPENDED_DATA,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { damaged } from '../faults.js';
import { gather, type Source } from '../source.js';
import { decodeText } from '../text.js';

/** An entry of zip.js takes kilobytes, so those after this many are read again when they are needed. */
const MOST_KEPT_ENTRIES = 10_000;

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

/** What the central directory says of one member. */
export interface ZipRecord extends Pick<
  Entry,
  'filename' | 'directory' | 'symlink' | 'encrypted' | 'uncompressedSize' | 'offset' | 'comment'
> {
  /** The bytes of a name that is not ASCII and declares no charset. `filename` is then a poor guess. */
  legacyName?: Buffer;
  /** ISO 8601. */
  modified?: string;
  entry(): Promise<FileEntry>;
}

export interface ZipDirectory {
  records: ZipRecord[];
  comment: Buffer;
}

const directories = new WeakMap<Source, Promise<ZipDirectory>>();

function readerOf(source: Source): ZipReader<Source> {
  // No member is ever written, so a name such as `../a` does no harm.
  return new ZipReader(new SourceReader(source), { filenameValidation: 'tolerant' });
}

/** The entries of a ZIP file's central directory. No member is unpacked. */
export function zipEntries(source: Source): Promise<Entry[]> {
  return readerOf(source).getEntries();
}

/** The central directory, which is read once for all who ask. */
export function zipDirectory(source: Source): Promise<ZipDirectory> {
  const directory = directories.get(source) ?? readDirectory(source);
  directories.set(source, directory);
  return directory;
}

async function readDirectory(source: Source): Promise<ZipDirectory> {
  const reader = readerOf(source);
  const records: ZipRecord[] = [];
  for await (const entry of reader.getEntriesGenerator())
    records.push({ ...factsOf(entry), entry: entryGetter(source, records.length, entry) });
  // In a file that is cut short, the last directory may be that of a ZIP file which it holds.
  const isFollowed = reader.warnings?.some(({ reason }) => reason === WARNING_APPENDED_DATA);
  const lacksFirst = source.read(0, 4).toString('latin1') === 'PK\x03\x04' && records.every(({ offset }) => offset > 0);
  if (lacksFirst && (isFollowed || records.length === 0)) throw damaged();
  return { records, comment: Buffer.from(reader.comment) };
}

function factsOf(entry: Entry): Omit<ZipRecord, 'entry'> {
  const { filename, directory, symlink, encrypted, uncompressedSize, offset, comment, rawFilename } = entry;
  const isDeclared = entry.bitFlag?.languageEncodingFlag || entry.extraFieldUnicodePath?.valid;
  const legacyName = isDeclared || isAscii(rawFilename) ? undefined : Buffer.from(rawFilename);
  const modified = modifiedOf(entry);
  return { filename, directory, symlink, encrypted, uncompressedSize, offset, comment, legacyName, modified };
}

function modifiedOf({ extraFieldNTFS, extraFieldExtendedTimestamp, rawLastModDate }: Entry): string | undefined {
  const exact = extraFieldNTFS?.lastModDate ?? extraFieldExtendedTimestamp?.lastModDate;
  if (exact && exact.getTime() > 0) return exact.toISOString().replace(/\.\d+/, '');
  // The time of DOS has no zone.
  const bits = (from: number, count: number): number => (Number(rawLastModDate) >>> from) & (2 ** count - 1);
  if (bits(21, 4) === 0 || bits(16, 5) === 0) return undefined;
  const time = Date.UTC(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), 2 * bits(0, 5));
  return new Date(time).toISOString().slice(0, 19);
}

function entryGetter(source: Source, index: number, entry: Entry | undefined): ZipRecord['entry'] {
  if (index >= MOST_KEPT_ENTRIES) entry = undefined;
  return async () => (entry ?? (await entryAt(source, index))) as FileEntry;
}

async function entryAt(source: Source, index: number): Promise<Entry> {
  let passed = 0;
  for await (const entry of readerOf(source).getEntriesGenerator()) if (passed++ === index) return entry;
  throw damaged();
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
  private constructor(private readonly entries: Map<string, ZipRecord>) {}

  static async of(source: Source): Promise<Parts> {
    const files = (await zipDirectory(source)).records.filter(({ directory }) => !directory);
    return new Parts(new Map(files.map((entry) => [keyOf(entry.filename), entry])));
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

async function* chunksOfPart(record: ZipRecord): AsyncGenerator<Uint8Array> {
  yield* unzipped(await record.entry());
}

function keyOf(name: string): string {
  return name.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}
