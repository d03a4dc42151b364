// Changes a ZIP file on the disk in such a way that a kill at any moment leaves either the old content or the new.
import { type FileHandle, open } from 'node:fs/promises';
import { removeDrafts, writeWhole } from '../support/files/whole-file.js';
import { END_RECORD_BYTES, sizeOf, type ZipEnding } from './zip.js';

/** Only archives have drafts with this ending, and those are written under the folder's lock. */
const DRAFT_ENDING = '.part';
/** A write that stays within one sector is never cut short. */
const SECTOR_BYTES = 512;

export async function replaceZip(path: string, parts: Uint8Array[]): Promise<void> {
  await writeWhole(path, parts, DRAFT_ENDING);
}

/** Removes what killed servers left in a folder. The caller holds the folder's lock, so no draft is being written. */
export function removeZipDrafts(folder: string): Promise<void> {
  return removeDrafts(folder, DRAFT_ENDING);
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
