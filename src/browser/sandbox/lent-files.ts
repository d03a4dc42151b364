import { constants, existsSync } from 'node:fs';
import { copyFile, lstat, mkdir, readdir, readFile, rm, stat, symlink, utimes } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ToolError } from '../../common/errors.js';
import type { View } from './view.js';

const MOST_FILES = 2000;
const MOST_BYTES = 500_000_000;
const MOST_BYTES_SEARCHED = 20_000_000;
const NAMES_OTHER_FILES = /\.(x?html?|svg|xml|css|m?js)$/i;
/** What stands in quotes, in `url()` or after an attribute's `=`. */
const QUOTED = /(?=["']([^"'<>\n]{1,500})["']|\(([^"'()\n]{1,500})\)|=([^\s"'<>=]{1,500}))/g;

/** Gives the real path of a `file:` URL, or rejects if tools may not read it. */
export type Permit = (url: URL) => Promise<string>;

/**
 * Copies of the user's files, put at their own paths in a sandbox when a tool hands them to the browser. Showing the
 * readable folders whole would give an exploit all of them, and every socket in them.
 */
export class LentFiles {
  readonly #pages = new Set<string>();

  constructor(private readonly view: View) {}

  /** Whether `lendPage` has already lent this file to the sandbox. */
  has(page: URL): boolean {
    return this.#pages.has(fileURLToPath(page));
  }

  /** Copies a file into the sandbox. `path` must be a real path that the path policy has passed. */
  async lend(path: string): Promise<void> {
    const found = this.view.findsAt(path);
    if (found === 'ours') return;
    if (found === 'other') {
      throw new ToolError('path_not_allowed', `The sandbox cannot be shown ${path}. Copy it to the output folder.`);
    }
    const [copy, source] = [join(this.view.root, path), await stat(path)];
    if (source.isDirectory()) await mkdir(copy, { recursive: true });
    const earlier = await lstat(copy).catch(() => undefined);
    if (!source.isFile() || (earlier?.size === source.size && earlier.ctimeMs > source.ctimeMs + 1000)) return;
    await makeWayFor(copy);
    await copyFile(path, copy, constants.COPYFILE_FICLONE | constants.COPYFILE_EXCL);
    await utimes(copy, source.atime, source.mtime);
  }

  /** Lends a page or folder with the permitted files that it names, and so on. False if those are too many. */
  async lendPage(page: URL, permit: Permit): Promise<boolean> {
    await this.#withdrawDeleted();
    const queue = new Set([fileURLToPath(page)]);
    let [files, bytes] = [0, 0];
    for (const named of queue) {
      const path = await permit(pathToFileURL(named)).catch(() => undefined);
      const entry = path === undefined ? undefined : await stat(path).catch(() => undefined);
      // A page that names "." or "/" somewhere does not get all below it.
      const mayBeFolder = files === 0 || named.startsWith(join(fileURLToPath(page), '/'));
      if (path === undefined || !entry || (entry.isDirectory() && !mayBeFolder)) continue;
      const isPage = files++ === 0;
      if (!isPage && (files > MOST_FILES || (bytes += entry.size) > MOST_BYTES)) return false;
      try {
        await this.lend(path);
        this.#pages.add(named);
        if (entry.isFile() && named !== path) await this.#link(named, path);
        if (entry.isDirectory()) for (const name of await readdir(path)) queue.add(join(named, name));
        else if (entry.isFile() && entry.size <= MOST_BYTES_SEARCHED && NAMES_OTHER_FILES.test(named))
          for (const other of filesNamedIn(await readFile(path, 'utf8'), named)) queue.add(other);
      } catch (error) {
        // What cannot be read is missing from the page, as it is with no sandbox.
        if (isPage) throw error;
      }
    }
    return true;
  }

  async #withdrawDeleted(): Promise<void> {
    for (const path of this.#pages) {
      if (this.view.findsAt(path) === 'root' && !existsSync(path))
        await rm(join(this.view.root, path), { recursive: true, force: true });
    }
  }

  // The symlink is relative and only ever points to a file, so that no later copy can be led out of the root.
  async #link(named: string, path: string): Promise<void> {
    if (this.view.findsAt(named) !== 'root') return;
    await makeWayFor(join(this.view.root, named));
    await symlink(relative(dirname(named), path), join(this.view.root, named));
  }
}

async function makeWayFor(file: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  await rm(file, { force: true });
}

function filesNamedIn(text: string, file: string): Set<string> {
  const names = new Set(Array.from(text.matchAll(QUOTED), ([, ...forms]) => forms.join('')));
  // A srcset is a list of names with their sizes.
  const listed = [...names].filter((name) => /\s\d[\d.]*[wx]\b/.test(name)).flatMap((list) => list.split(/[\s,]+/));
  const base = pathToFileURL(file);
  const paths = [...names, ...listed].flatMap((name) => {
    try {
      return /\.\w/.test(name) ? fileURLToPath(new URL(name, base)) : [];
    } catch {
      return [];
    }
  });
  return new Set(paths);
}
