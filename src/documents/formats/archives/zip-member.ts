import { constants, crc32, inflateRawSync } from 'node:zlib';
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import {
  ERR_INVALID_PASSWORD,
  ERR_UNSUPPORTED_ENCRYPTION,
  type FileEntry,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { localHeader, withDirectory } from '../../containers/zip-directory.js';
import { unzipped } from '../../containers/zip.js';
import type { ReadingContext } from '../../document.js';
import { Fault, needsPassword, unsupported } from '../../faults.js';
import { gather, type Origin, sliceOf, type Source, sourceOfBytes, wholeOf } from '../../source.js';
import { checkUnpackedSize, damagedMember, wrongPasswordOrDamage } from './faults.js';
import { withNote } from './listing.js';
import { SevenZip } from './seven-zip-program.js';
import { directoryRecord } from './zip-repair.js';

const STORED = 0;
const DEFLATE = 8;
const DEFLATE_64 = 9;
const METHODS_OF_ZIP_JS = [STORED, DEFLATE, DEFLATE_64];
/** A stored member above this size is read in place, since its checksum would take a reading of all of it. */
const LARGEST_CHECKED_BYTES = 32 * 1024 * 1024;
const LONGEST_DESCRIPTOR_BYTES = 24;

export function unknownCipher(): Fault {
  return new Fault('document_encrypted', 'is encrypted in a way that cannot be read here');
}

export async function zipMember(
  archive: Source,
  entry: FileEntry,
  origin: Origin,
  context: ReadingContext,
): Promise<Source> {
  const { offset, compressedSize: packed, uncompressedSize: size, compressionMethod: method } = entry;
  const header = localHeader(archive, offset);
  const start = offset + (header?.length ?? 0);
  if (!header || start + packed > archive.size) throw damagedMember();
  if (method === STORED && !entry.encrypted && size === packed && size > LARGEST_CHECKED_BYTES) {
    const content = sliceOf(archive, start, size, origin);
    return withNote(content, context.note, 'The member is large, so its checksum was not checked.');
  }
  checkUnpackedSize(size);
  if (entry.encrypted && context.password === undefined) throw needsPassword(undefined);
  if (!entry.encrypted && (method === STORED || method === DEFLATE))
    return sourceOfBytes(unpackPlain(sliceOf(archive, start, packed, origin), entry), origin);
  if (METHODS_OF_ZIP_JS.includes(method)) return sourceOfBytes(await unzip(entry, context.password), origin);
  // 7-Zip gets an archive of this member alone, so it need not agree with us on the names.
  const length = header.length + packed + (entry.bitFlag?.dataDescriptor ? LONGEST_DESCRIPTOR_BYTES : 0);
  const member = { offset: 0, header, crc: entry.crc32 ?? 0, packed, size };
  const alone = withDirectory(sliceOf(archive, offset, length, origin), [directoryRecord(member)]);
  if (context.sevenZip === undefined)
    throw unsupported('packs that member in a way that needs the optional package 7z-wasm, which is missing');
  return sourceOfBytes(await new SevenZip(alone, 'zip', context).extract({ size, crc: entry.crc32 }), origin);
}

/** zip.js refuses spare bytes after a member's data, and headers that disagree. The checksum is proof enough. */
function unpackPlain(packed: Source, entry: FileEntry): Buffer {
  const { compressionMethod, uncompressedSize: size } = entry;
  // With room for one byte more, the output needs no second buffer.
  const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK) };
  const bytes = wholeOf(packed);
  try {
    const content = compressionMethod === STORED || bytes.length === 0 ? bytes : inflateRawSync(bytes, options);
    if (content.length === size && crc32(content) === entry.crc32) return content;
  } catch {
    // The data is not Deflate, or unpacks to more than was declared.
  }
  throw damagedMember();
}

async function unzip(entry: FileEntry, password = ''): Promise<Buffer> {
  let fault = needsPassword(password);
  for (const spelling of entry.encrypted ? spellings(password) : [undefined]) {
    try {
      return await gather(unzipped(entry, spelling));
    } catch (error) {
      if (error instanceof Fault) throw error;
      const { message } = error as Error;
      if (message === ERR_UNSUPPORTED_ENCRYPTION) throw unknownCipher();
      if (message === ERR_INVALID_PASSWORD) continue;
      if (!entry.zipCrypto) throw damagedMember();
      // ZipCrypto's test of a password lets one wrong one in 256 pass.
      fault = wrongPasswordOrDamage();
    }
  }
  throw fault;
}

/** A password is stored in the code page of the machine that made the archive. */
function* spellings(password: string): Generator<Uint8Array> {
  if (password !== '') yield Buffer.from(password);
  if (/^[ -~]*$/.test(password)) return;
  const encoders = [
    ...['ibm866', 'windows-1251', 'windows-1252'].map((charset) => createSinglebyteEncoder(charset)),
    ...['gbk', 'shift_jis', 'big5', 'euc-kr'].map((charset) => createMultibyteEncoder(charset)),
  ];
  for (const encode of encoders) {
    try {
      yield encode(password);
    } catch {
      // The charset lacks a letter of the password.
    }
  }
}
