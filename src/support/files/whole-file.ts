// The one writer of output files. A file takes its name only once it is whole and on the disk, so a save that fails or
// is killed leaves the older file of that name as it was.
import { createHash, randomBytes } from 'node:crypto';
import { createReadStream, lstatSync } from 'node:fs';
import { open, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, ToolError } from '../../common/errors.js';

const DRAFT_ENDING = '.draft';
/** No call lasts this long, so no server is still writing a draft of this age. */
const ABANDONED_MS = 2 * 3600_000;

export type Content = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

export interface SavedFile {
  path: string;
  bytes: number;
  sha256: string;
  /** An older file had this name. */
  replaced?: true;
}

const sweptFolders = new Set<string>();

/** A temporary file in the folder of its final place. */
export class Draft {
  private constructor(
    readonly path: string,
    private readonly sum: Pick<SavedFile, 'bytes' | 'sha256'>,
  ) {}

  static async write(folder: string, content: Content, ending = DRAFT_ENDING): Promise<Draft> {
    if (!sweptFolders.has(folder)) await removeDrafts(folder, DRAFT_ENDING, ABANDONED_MS);
    sweptFolders.add(folder);
    const path = join(folder, randomBytes(8).toString('hex') + ending);
    const hash = createHash('sha256');
    let bytes = 0;
    try {
      const file = await open(path, 'wx', 0o600);
      try {
        for await (const piece of content) {
          hash.update(piece);
          bytes += Buffer.byteLength(piece);
          await file.appendFile(piece);
        }
      } finally {
        await file.close();
      }
    } catch (error) {
      await rm(path, { force: true });
      throw explained(error, folder);
    }
    return new Draft(path, { bytes, sha256: hash.digest('hex') });
  }

  async publish(path: string): Promise<SavedFile> {
    try {
      return { path, ...this.sum, ...(await moveWhole(this.path, path)) };
    } finally {
      await this.discard();
    }
  }

  discard(): Promise<void> {
    return rm(this.path, { force: true });
  }
}

export async function writeWhole(path: string, content: Content, draftEnding?: string): Promise<SavedFile> {
  return (await Draft.write(dirname(path), content, draftEnding)).publish(path);
}

/** Gives a finished file its name, also on another disk. */
export async function moveWhole(from: string, to: string): Promise<Pick<SavedFile, 'replaced'>> {
  const replaces = from !== to && lstatSync(to, { throwIfNoEntry: false }) !== undefined;
  try {
    await sync(from, 'r+');
    await rename(from, to);
    // Windows and some network drives cannot sync a folder.
    await sync(dirname(to), 'r').catch(() => undefined);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw explained(error, dirname(to));
    await writeWhole(to, createReadStream(from));
    await rm(from);
  }
  return replaces ? { replaced: true } : {};
}

/** Removes what killed servers left in a folder. Without an age, the caller must know that no such draft is being written. */
export async function removeDrafts(folder: string, ending: string, ageMs = -Infinity): Promise<void> {
  for (const name of await readdir(folder)) {
    if (!/^[\da-f]{16}\./.test(name) || name.slice(16) !== ending) continue;
    const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isFile() && Date.now() - stats.mtimeMs > ageMs) await rm(join(folder, name), { force: true });
  }
}

export function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '');
}

export function diskFull(folder: string): ToolError {
  return new ToolError(
    'disk_full',
    `The disk that holds ${folder} is full, so nothing was saved and no older file was changed. Free some space and try again.`,
  );
}

function explained(error: unknown, folder: string): unknown {
  return isDiskFull(error) ? diskFull(folder) : error;
}

async function sync(path: string, flags: string): Promise<void> {
  const file = await open(path, flags);
  await file.sync().finally(() => file.close());
}
