import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { open, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { archiveFull, LARGEST_ARCHIVE, sha256, Wacz } from '../../archive/wacz.js';
import { ToolError } from '../../common/errors.js';
import type { SavedFile } from '../../session/output-files.js';
import type { Session } from '../../session/session.js';
import { packageVersion } from '../../support/files/package-files.js';
import type { ToolContext } from '../define.js';

export const SOFTWARE = `torbrowser-mcp ${packageVersion}`;

export interface SavedArchive extends SavedFile {
  sha256: string;
  pages: number;
}

/** The path of the archive that a name stands for. */
export function archivePath({ files }: Session, filename = files.freshName('archive.wacz')): string {
  return files.prepare(/\.wacz$/i.test(filename) ? filename : `${filename}.wacz`);
}

/** The archive at a path, or an empty one. Throws for a file that may not be added to. */
export async function openArchive(path: string): Promise<Wacz> {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  if (size === undefined) return new Wacz();
  if (size > LARGEST_ARCHIVE) throw archiveFull();
  return Wacz.read(await readFile(path));
}

/** Changes an archive, or begins it. The old file stays until the new one is whole and on the disk. */
export async function changeArchive(
  { session, wait }: ToolContext,
  path: string,
  change: (archive: Wacz) => Promise<void>,
): Promise<SavedArchive> {
  const before = stampOf(path);
  const archive = await openArchive(path);
  await change(archive);
  const bytes = archive.toBytes(SOFTWARE);
  const draft = join(dirname(path), `${randomBytes(8).toString('hex')}.part`);
  try {
    await session.files.writeBytes(draft, bytes);
    const file = await open(draft, 'r+');
    await file.sync().finally(() => file.close());
    wait.signal.throwIfAborted();
    if (stampOf(path) !== before)
      throw new ToolError(
        'archive_changed',
        'Another program wrote that file meanwhile, so nothing was saved. Try again.',
      );
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  return { path, bytes: bytes.length, sha256: sha256(bytes), pages: archive.pageCount };
}

function stampOf(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}
