// Opens what a search is asked to look in: a collection, or any other file or folder.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Collection } from '../../collection/collection.js';
import { merged, type NotSearched, notSearchedIn } from '../../collection/search/not-searched.js';
import type { TextIndex } from '../../collection/search/text-index.js';
import { STORE_NAME } from '../../collection/store-name.js';
import { ToolError } from '../../common/errors.js';
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { fileToRead, splitAtFile, withDownloads } from '../documents/saved-file.js';
import { OpenCollections } from './open-collections.js';
import { listFiles, shortName } from './search-files.js';
import { SearchedFolders } from './search-folders.js';

export interface Place {
  index: TextIndex;
  /** Only a collection has them. */
  versions?: Collection['versions'];
  notSearched: NotSearched[];
  /** The name by which browser_read_document finds a file of the index, if that can be trusted. */
  filenameOf(file: string): string | undefined;
  /** The collection that the files lie in, if they were searched as plain files. */
  within?: string;
}

/** A collection may come from someone else, whose paths could lead anywhere. */
const INNER_PATH = /^(?!.*(?:^|\/)\.\.(?:\/|$))[^/\\\p{Cc}][^\\\p{Cc}]*$/u;

/** Plain files are read for up to `patienceMs`. Work that waits must say that it is not brief, and the index may change meanwhile. */
export async function inPlace<T>(
  context: ToolContext,
  name: string,
  patienceMs: number | undefined,
  work: (place: Place) => T | Promise<T>,
  { isBrief = true } = {},
): Promise<T> {
  const { session, wait } = context;
  const { file, member } = splitAtFile(session, name);
  const path = await session.paths.resolveToRead(withDownloads(session, file));
  if (!existsSync(path)) await refuseMissing(context, file);
  const { outputDir } = session.paths;
  const folder = basename(path) === STORE_NAME ? dirname(path) : path;
  if (session.files.isCollection(folder)) {
    const inCollection = (collection: Collection): T | Promise<T> => {
      const missing = collection.missing().map(({ urls, ...entry }) => ({ ...entry, first: urls }));
      return work({
        index: collection.index,
        versions: collection.versions,
        notSearched: merged([...notSearchedIn(collection.index), ...missing]),
        filenameOf: (inner) => (INNER_PATH.test(inner) ? shortName(outputDir, join(folder, inner)) : undefined),
      });
    };
    return session.part(OpenCollections).use(folder, inCollection, isBrief);
  }
  const { files, skipped } = await listFiles(context, path);
  const within = collectionAround(context, path);
  return session.part(SearchedFolders).use(path, member, async (kept) => {
    wait.progress(`Reading the files of ${name}`);
    const patience = patienceMs === undefined ? [] : [delay(patienceMs, undefined, { ref: false })];
    await abortable(Promise.race([kept.update(files), ...patience]), wait.signal);
    const { index } = kept;
    if (!index.database.isOpen) throw new ToolError('cancelled', 'A new identity has ended the search. Ask again.');
    const notSearched = merged([...notSearchedIn(index), ...skipped]);
    return work({ index, notSearched, filenameOf: (inner) => inner, within: within && shortName(outputDir, within) });
  });
}

async function refuseMissing({ session }: ToolContext, name: string): Promise<never> {
  // A download that is still running has an error of its own.
  await fileToRead(session, name).catch((error: unknown) => {
    if (error instanceof ToolError && error.code === 'download_unfinished') throw error;
  });
  const advice = 'browser_crawl with no arguments lists the collections. browser_output_list shows saved files.';
  throw new ToolError('file_not_found', `There is no collection, file or folder ${JSON.stringify(name)}. ${advice}`);
}

function collectionAround(context: ToolContext, path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  return context.session.files.isCollection(folder) ? folder : collectionAround(context, folder);
}
