import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import {
  ERR_INVALID_PASSWORD,
  ERR_UNSUPPORTED_ENCRYPTION,
  type FileEntry,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { DEFLATE, localHeader, STORED, withDirectory, type ZipRecord } from '../../containers/zip-directory.js';
import { unzipped, zipEntry } from '../../containers/zip-js.js';
import { unpackPlain } from '../../containers/zip.js';
import type { ReadingContext } from '../../document.js';
import { Fault, needsPassword, unsupported } from '../../faults.js';
import { gather, type Origin, sliceOf, type Source, sourceOfBytes } from '../../source.js';
import { checkUnpackedSize, damagedMember, wrongPasswordOrDamage } from './faults.js';
import { SevenZip } from './seven-zip-program.js';
import { directoryRecord } from './zip-repair.js';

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
  record: ZipRecord,
  origin: Origin,
  context: ReadingContext,
): Promise<Source> {
  const { offset, packed, size, method, isEncrypted } = record;
  const header = localHeader(archive, offset);
  const start = offset + (header?.length ?? 0);
  if (!header || start + packed > archive.size) throw damagedMember();
  if (method === STORED && !isEncrypted && size === packed && size > LARGEST_CHECKED_BYTES) {
    context.note('The member is large, so its checksum was not checked.', 'remark');
    return sliceOf(archive, start, size, origin);
  }
  checkUnpackedSize(size);
  if (isEncrypted && context.password === undefined) throw needsPassword(undefined);
  if (record.isPlain) {
    const content = unpackPlain(archive, record);
    if (!content) throw damagedMember();
    return sourceOfBytes(content, origin);
  }
  const entry = await zipEntry(archive, record);
  if (METHODS_OF_ZIP_JS.includes(entry.compressionMethod))
    return sourceOfBytes(await unzip(entry, context.password), origin);
  // 7-Zip gets an archive of this member alone, so it need not agree with us on the names.
  const length = header.length + packed + (entry.bitFlag?.dataDescriptor ? LONGEST_DESCRIPTOR_BYTES : 0);
  const member = { offset: 0, header, crc: entry.crc32 ?? 0, packed, size };
  const alone = withDirectory(sliceOf(archive, offset, length, origin), [directoryRecord(member)]);
  if (context.sevenZip === undefined)
    throw unsupported('packs that member in a way that needs the optional package 7z-wasm, which is missing');
  return sourceOfBytes(await new SevenZip(alone, 'zip', context).extract({ size, crc: entry.crc32 }), origin);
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
      // ZipCrypto's password check lets one wrong password in 256 pass.
      fault = wrongPasswordOrDamage();
    }
  }
  throw fault;
}

/** The bytes that a password may have had, since ZIP encrypts with it in the code page of the archive's maker. */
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
