// Lists and reads the files of a folder that is searched, each within the path policy.
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { ListedFile, ReadFile } from '../../collection/search/folder-index.js';
import type { NotSearched } from '../../collection/search/not-searched.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { isWithin } from '../../policy/paths.js';
import { RECORDS_FOLDER } from '../../session/downloads/record-store.js';
import type { Session } from '../../session/session.js';
import { stampOf } from '../../support/files/file-stamp.js';
import { fileToRead } from '../documents/saved-file.js';
import type { ToolContext } from '../define.js';

const MOST_ENTRIES = 50_000;

export interface Listing {
  files: ListedFile[];
  skipped: NotSearched[];
}

/** A path from `base` if it lies there, and otherwise the whole. */
export function shortName(base: string, path: string): string {
  return isWithin(path, base) ? relative(base, path).replaceAll(sep, '/') || '.' : path;
}

/** `root` has passed the path policy. Links are followed as far as that allows, and no file is listed twice. */
export async function listFiles({ session, wait }: ToolContext, root: string): Promise<Listing> {
  const { outputDir } = session.paths;
  const nameOf = (path: string): string => shortName(outputDir, path);
  const skipped: NotSearched[] = [];
  const skip = (reason: string, path: string): void => void skipped.push({ reason, count: 1, first: [nameOf(path)] });
  const records = join(outputDir, RECORDS_FOLDER);
  const files = new Set<string>();
  const folders = new Set([root]);

  const take = async (entry: Dirent, path: string): Promise<void> => {
    // A plain file meets the policy when it is read.
    const real = entry.isFile() ? path : await session.paths.resolveToRead(path);
    const kind = entry.isSymbolicLink() ? statSync(real) : entry;
    if (kind.isFile()) files.add(real);
    else if (kind.isDirectory()) folders.add(real);
    else skip('unreadable', path);
  };
  const skipAfter = (error: unknown, path: string): void =>
    skip(codeOf(error) === 'path_not_allowed' ? 'path_not_allowed' : 'unreadable', path);

  if (statSync(root).isFile()) files.add(root);
  for (const folder of files.size > 0 ? [] : folders) {
    wait.signal.throwIfAborted();
    if (session.files.isCollection(folder)) {
      skip('collection', folder);
      continue;
    }
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (path !== records) await take(entry, path).catch((error: unknown) => skipAfter(error, path));
      }
    } catch (error) {
      skipAfter(error, folder);
    }
    if (files.size + folders.size > MOST_ENTRIES)
      throw new ToolError(
        'too_many_files',
        `${root} holds more than ${MOST_ENTRIES} files. Search a folder inside it.`,
      );
  }
  return { files: [...files].sort().map((path) => ({ name: nameOf(path), stamp: stampOf(path) })), skipped };
}

/** Reads a listed file to its end, or one member of it. */
export function readerOf(session: Session, member: string): ReadFile {
  return async function* (name, signal) {
    const { warning, ...file } = await fileToRead(session, resolve(session.paths.outputDir, name));
    if (warning && file.path.endsWith('.part')) throw new ToolError('download_unfinished', warning);
    yield* session.documents.readWhole({ ...file, member: member || undefined }, signal);
  };
}
