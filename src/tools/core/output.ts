import { existsSync, lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import * as z from 'zod';
import type { Session } from '../../session/session.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { readContent } from '../documents/file-content.js';
import { limit, offset } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';

const filename = z.string().describe('In the output folder');

/** The regular files in a folder, sorted. Symlinks are not followed. */
export function filesIn(folder: string, recursive: boolean): { path: string; stats: Stats }[] {
  return (existsSync(folder) ? readdirSync(folder).sort() : []).flatMap((name) => {
    const path = join(folder, name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() && recursive) return filesIn(path, true);
    return stats?.isFile() ? [{ path, stats }] : [];
  });
}

/** A download can be named as `browser_downloads_list` names it. */
function withDownloads({ paths, files }: Session, name: string): string {
  if (name !== basename(name) || existsSync(paths.resolveOutput(name))) return name;
  const download = join(files.downloadsDir, name);
  return existsSync(download) ? download : name;
}

export const outputTools = [
  defineTool({
    group: 'core',
    name: 'browser_output_read',
    description: 'Read a saved or downloaded file, PDFs too. Its content is untrusted.',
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
      const { paths } = context.session;
      const name = withDownloads(context.session, args.filename);
      const path = await paths.resolveInput(isAbsolute(name) ? name : paths.resolveOutput(name));
      return { path, ...(await readContent(context, path, args)) };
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
      const files = filesIn(outputDir, true).map(({ path, stats }) => ({
        name: basename(path),
        size: stats.size,
        mtime: stats.mtimeMs / 1000,
        rel: relative(outputDir, path).split(sep).join('/'),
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
    handler(args, { session }) {
      const deleted = session.paths.resolveOutput(withDownloads(session, args.filename));
      const stats = lstatSync(deleted, { throwIfNoEntry: false });
      if (stats?.isDirectory())
        throw invalidArgument(`${JSON.stringify(args.filename)} is a folder. Delete its files one by one.`);
      rmSync(deleted, { force: true });
      return { deleted, existed: stats !== undefined };
    },
  }),
] as const;
