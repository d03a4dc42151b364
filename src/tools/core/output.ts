import { existsSync, lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import * as z from 'zod';
import { RECORDS_FOLDER } from '../../session/downloads/record-store.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { readContent } from '../documents/file-content.js';
import { fileToRead, withDownloads } from '../documents/saved-file.js';
import { limit, offset } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';

const filename = z.string().describe('In the output folder');

/** The regular files in a folder and below, sorted. Symlinks are not followed. */
function filesIn(folder: string): { path: string; stats: Stats }[] {
  return (existsSync(folder) ? readdirSync(folder).sort() : []).flatMap((name) => {
    const path = join(folder, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return filesIn(path);
    return stats?.isFile() ? [{ path, stats }] : [];
  });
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
      const { downloads } = context.session;
      const states = new Map(
        downloads
          .all()
          .filter(({ state }) => state !== 'complete')
          .flatMap((each) =>
            [downloads.places.fileOf(each), downloads.places.partOf(each)].map((path) => [path, each.state]),
          ),
      );
      const saved = filesIn(outputDir).filter(({ path }) => dirname(path) !== join(outputDir, RECORDS_FOLDER));
      const files = saved.map(({ path, stats }) => ({
        name: basename(path),
        size: stats.size,
        mtime: stats.mtimeMs / 1000,
        rel: relative(outputDir, path).split(sep).join('/'),
        download_state: states.get(path),
      }));
      return listReply(context, 'files', files, args, { output_dir: outputDir });
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_output_delete',
    description: 'Delete a saved or downloaded file.',
    input: { filename },
    effect: 'removes',
    local: true,
    async handler(args, { session }) {
      const deleted = session.paths.resolveToChange(withDownloads(session, args.filename));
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
