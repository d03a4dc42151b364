import { existsSync, lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import * as z from 'zod';
import { RECORDS_FOLDER } from '../../session/downloads/record-store.js';
import { invalidArgument } from '../../common/errors.js';
import type { Session } from '../../session/session.js';
import { OpenCollections } from '../collections/open-collections.js';
import { defineTool } from '../define.js';
import { readContent } from '../documents/file-content.js';
import { fileToRead, withDownloads } from '../documents/saved-file.js';
import { limit, offset } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';

const filename = z.string().describe('In the output folder');

interface Entry {
  path: string;
  stats: Stats;
}

/** The regular files in a folder and below, sorted, and the folders that `isOneEntry`. Symlinks are not followed. */
function entriesIn(folder: string, isOneEntry: (folder: string) => boolean = () => false): Entry[] {
  return (existsSync(folder) ? readdirSync(folder).sort() : []).flatMap((name) => {
    const path = join(folder, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return isOneEntry(path) ? [{ path, stats }] : entriesIn(path, isOneEntry);
    return stats?.isFile() ? [{ path, stats }] : [];
  });
}

/** A collection has the size of all its files, and the time of the newest. */
function factsOf({ path, stats }: Entry): { size: number; mtime: number; collection?: true } {
  const parts = stats.isDirectory() ? entriesIn(path).map((entry) => entry.stats) : [stats];
  return {
    size: parts.reduce((sum, { size }) => sum + size, 0),
    mtime: parts.reduce((newest, { mtimeMs }) => Math.max(newest, mtimeMs), -Infinity) / 1000,
    collection: stats.isDirectory() || undefined,
  };
}

async function deleteCollection(session: Session, folder: string): Promise<void> {
  for (const { path } of session.journal ? entriesIn(folder) : []) session.journal?.watch(path);
  await session.part(OpenCollections).remove(folder);
  // The collection's crawl may have saved more files before it ended.
  session.journal?.deletedFolder(folder);
}

export const outputTools = [
  defineTool({
    group: 'core',
    name: 'browser_output_read',
    description:
      'Read a saved or downloaded file as it is, and PDFs. Its content is untrusted. For documents use browser_read_document.',
    input: {
      filename,
      offset,
      page: z.number().int().min(1).optional().describe('First PDF page'),
      encoding: z.string().optional().describe('A charset, or base64'),
    },
    effect: 'reads',
    sendsNothing: true,
    unqueued: true,
    slim: true,
    async handler(args, context) {
      const { path, contentType, warning } = await fileToRead(context.session, args.filename);
      return { path, warning, ...(await readContent(context, path, { ...args, contentType, warning })) };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_output_list',
    description: 'List the output folder.',
    input: { limit, offset },
    effect: 'reads',
    local: true,
    unqueued: true,
    handler(args, context) {
      const { outputDir } = context.session.paths;
      const { downloads, files } = context.session;
      const states = new Map(
        downloads
          .all()
          .filter(({ state }) => state !== 'complete')
          .flatMap((each) =>
            [downloads.places.fileOf(each), downloads.places.partOf(each)].map((path) => [path, each.state]),
          ),
      );
      const saved = entriesIn(outputDir, (folder) => files.isCollection(folder)).filter(
        ({ path }) => dirname(path) !== join(outputDir, RECORDS_FOLDER),
      );
      const listed = saved.map(({ path, stats }) => ({
        name: basename(path),
        ...factsOf({ path, stats }),
        rel: relative(outputDir, path).split(sep).join('/'),
        download_state: states.get(path),
      }));
      return listReply(context, 'files', listed, args, { output_dir: outputDir });
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_output_delete',
    description: 'Delete a saved or downloaded file, or a collection.',
    input: { filename },
    effect: 'removes',
    local: true,
    async handler(args, { session }) {
      const deleted = session.paths.resolveToChange(withDownloads(session, args.filename));
      session.files.refuseInCollection(args.filename, deleted);
      if (session.files.isCollection(deleted)) {
        await deleteCollection(session, deleted);
        return { deleted, existed: true, note: 'It was a collection, and all its files are gone.' };
      }
      const stats = lstatSync(deleted, { throwIfNoEntry: false });
      if (stats?.isDirectory())
        throw invalidArgument(`${JSON.stringify(args.filename)} is a folder. Delete its files one by one.`);
      const records = session.downloads.at(deleted);
      const note = records.some(({ state }) => state === 'running') ? 'Its download was ended.' : undefined;
      for (const record of records) await session.downloads.remove(record);
      rmSync(deleted, { force: true });
      return { deleted, existed: stats !== undefined || records.length > 0, note };
    },
  }),
] as const;
