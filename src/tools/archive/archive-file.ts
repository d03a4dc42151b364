import { type BigIntStats, statSync, utimesSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type ArchivedPage, archiveFull, LARGEST_ARCHIVE, sha256, Wacz } from '../../archive/wacz.js';
import { extendZip, removeZipDrafts, replaceZip } from '../../archive/zip-file.js';
import { ToolError } from '../../common/errors.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { lockFolder } from '../../support/files/folder-lock.js';
import { packageVersion } from '../../support/files/package-files.js';
import { OneAtATime } from '../../support/one-at-a-time.js';
import { until } from '../../support/wait.js';

export const SOFTWARE = `torbrowser-mcp ${packageVersion}`;
const MOST_REMEMBERED = 16;
/** Modification times are coarse, so ours is set back by this much. Any later write then shows as a changed time. */
const BACKDATING_MS = 2000;

export interface SavedArchive extends SavedFile {
  pages: number;
}

/** The path of the archive that a name stands for. */
export function archivePath({ files }: Session, filename = files.freshName('archive.wacz')): string {
  return files.prepare(/\.wacz$/i.test(filename) ? filename : `${filename}.wacz`);
}

interface Opened {
  archive: Wacz;
  /** The file's stamp when it was opened, which changes whenever the file does. */
  stamp: string | undefined;
  /** Set when the file cannot be extended, and has to be written whole. */
  body?: Uint8Array[];
}

/** Adds pages to archives, one at a time. It remembers the files that it wrote, so that it need not read them again. */
export class ArchiveFiles implements SessionPart {
  readonly #remembered = new Map<string, Opened>();
  readonly #turns = new OneAtATime();

  /** Gives the number of pages in an archive, and throws for a file that may not be added to. */
  async check(path: string, signal: AbortSignal): Promise<number> {
    return (await this.#inTurn(path, signal, () => this.#open(path))).archive.pageCount;
  }

  /** Adds a page to an archive, or begins one with it. Once the writing has begun, `signal` no longer stops it. */
  add(
    path: string,
    signal: AbortSignal,
    pageFor: (warcName: string) => Promise<ArchivedPage>,
  ): Promise<{ id: string; saved: SavedArchive }> {
    return this.#inTurn(path, signal, async () => {
      const { archive, stamp, body } = await this.#open(path);
      const page = await pageFor(archive.nextWarcName);
      await removeZipDrafts(dirname(path));
      signal.throwIfAborted();
      if (stampOf(statsOf(path)) !== stamp)
        throw new ToolError(
          'archive_changed',
          'Another program wrote that file meanwhile, so nothing was saved. Try again.',
        );
      const { nextId: id, ending } = archive;
      const parts = archive.add(page, SOFTWARE);
      this.#remembered.delete(path);
      await (body ? replaceZip(path, [...body, ...parts]) : extendZip(path, ending, parts));
      utimesSync(path, new Date(), new Date(Date.now() - BACKDATING_MS));
      this.#remember(path, { archive, stamp: stampOf(statsOf(path)) });
      return { id, saved: { path, bytes: archive.size, sha256: archive.sha256, pages: archive.pageCount } };
    });
  }

  forget(): string[] {
    this.#remembered.clear();
    return [];
  }

  async close(): Promise<void> {
    await this.#turns.idle();
  }

  /** The folder's lock keeps out other servers that share it. */
  #inTurn<T>(path: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    return this.#turns.run(async () => {
      const release = await until(() => {
        const lock = lockFolder(dirname(path));
        return 'release' in lock && lock.release;
      }, signal);
      return work().finally(release);
    });
  }

  async #open(path: string): Promise<Opened> {
    const stats = statsOf(path);
    const stamp = stampOf(stats);
    if (!stats) return { archive: new Wacz(), stamp, body: [] };
    const remembered = this.#remembered.get(path);
    if (remembered && remembered.stamp === stamp) return remembered;
    // A killed server can have left a spare copy of the ZIP ending, so a sound file may exceed the limit.
    if (stats.size > 2 * LARGEST_ARCHIVE) throw archiveFull();
    const bytes = await readFile(path);
    const { archive, body } = Wacz.read(bytes);
    // A hard link to the file may be someone's backup, which must not change with it.
    if (archive.sha256 !== sha256(bytes) || stats.nlink > 1) return { archive, stamp, body };
    return this.#remember(path, { archive, stamp });
  }

  #remember(path: string, opened: Opened): Opened {
    this.#remembered.set(path, opened);
    const [oldest = ''] = this.#remembered.keys();
    if (this.#remembered.size > MOST_REMEMBERED) this.#remembered.delete(oldest);
    return opened;
  }
}

function statsOf(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

function stampOf(stats: BigIntStats | undefined): string | undefined {
  return stats && `${stats.ino} ${stats.nlink} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`;
}
