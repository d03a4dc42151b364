// Two ways to change a ZIP file on the disk. With either, a kill at any moment leaves the old content or the new.
import { randomBytes } from 'node:crypto';
import { type FileHandle, open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { END_RECORD_BYTES, sizeOf, type ZipEnding } from './zip.js';

const DRAFT = /^[\da-f]{16}\.part$/;
/** A write that stays within one sector is never cut short. */
const SECTOR_BYTES = 512;

/** Writes a draft, which takes the file's name once it is whole. */
export async function replaceZip(path: string, parts: Uint8Array[]): Promise<void> {
  const draft = join(dirname(path), `${randomBytes(8).toString('hex')}.part`);
  const file = await open(draft, 'wx', 0o600);
  try {
    await writeAt(file, 0, parts)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Removes what killed servers left in a folder. The caller holds the folder's lock, so no draft is being written. */
export async function removeDrafts(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true }))
    if (entry.isFile() && DRAFT.test(entry.name)) await rm(join(folder, entry.name), { force: true });
}

/**
 * Puts `parts` in the place of the file's ending. Readers start from the end of a ZIP file, so a spare copy of the old
 * ending stands there meanwhile, and cutting that off is the one step that makes the change.
 */
export async function extendZip(path: string, old: ZipEnding, parts: Uint8Array[]): Promise<void> {
  const [oldEnd, newEnd] = [old.start + old.size, old.start + sizeOf(parts)];
  const spareEnd = Math.ceil((Math.max(oldEnd, newEnd) + old.size) / SECTOR_BYTES) * SECTOR_BYTES;
  const [ending, spare] = [old.placedAt(old.start), old.placedAt(spareEnd - old.size)];
  const file = await open(path, 'r+');
  try {
    // Until the spare copy is whole, the file's last bytes go on pointing to the old directory.
    await writeAt(file, spareEnd - END_RECORD_BYTES, [ending.subarray(-END_RECORD_BYTES)]);
    await writeAt(file, spareEnd - old.size, [spare.subarray(0, -END_RECORD_BYTES)]);
    await writeAt(file, spareEnd - END_RECORD_BYTES, [spare.subarray(-END_RECORD_BYTES)]);
    await file.sync();
    await writeAt(file, old.start, parts);
    await file.sync();
    await file.truncate(newEnd);
    await file.sync();
  } catch (error) {
    await writeAt(file, old.start, [ending]);
    await file.truncate(oldEnd);
    throw error;
  } finally {
    await file.close();
  }
}

async function writeAt(file: FileHandle, offset: number, parts: Uint8Array[]): Promise<void> {
  const bytes = Buffer.concat(parts);
  for (let done = 0; done < bytes.length;)
    done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
}
