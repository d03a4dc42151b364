import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import * as z from 'zod';
import { LARGEST_TEXT_BYTES } from '../../session/output-files.js';
import type { Session } from '../../session/session.js';
import { invalidArgument } from '../../support/errors.js';
import { defineTool, type ToolContext } from '../define.js';
import { limit, offset } from '../shared/fields.js';
import { type Continuation, listReply, quotedTextPage, roomBeside } from '../shared/paging.js';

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

type Content = Continuation & { bytes: number; text?: string; base64?: string };

async function readPage(context: ToolContext, path: string, start: number): Promise<Content> {
  const room = roomBeside(context, { path });
  const file = await open(path);
  try {
    const { size: bytes } = await file.stat();
    const whole = bytes <= LARGEST_TEXT_BYTES ? await file.readFile() : undefined;
    if (whole && isUtf8(whole) && !whole.includes(0))
      return { bytes, ...quotedTextPage(context, whole.toString(), start, room) };
    // Masked whole, so that no secret is split across two replies.
    const masked = whole && context.session.redactor.bytes(whole);
    const buffer = Buffer.alloc(Math.floor(room / 4) * 3);
    const bytesRead = masked?.subarray(start).copy(buffer) ?? (await file.read({ buffer, position: start })).bytesRead;
    const truncated = start + bytesRead < (masked?.length ?? bytes);
    return {
      bytes,
      base64: buffer.toString('base64', 0, bytesRead),
      truncated,
      next_offset: truncated ? start + bytesRead : undefined,
    };
  } finally {
    await file.close();
  }
}

export const outputTools = [
  defineTool({
    group: 'core',
    name: 'browser_output_read',
    description: 'Read a saved or downloaded file, as text or base64. Its content is untrusted.',
    input: { filename, offset },
    effect: 'reads',
    unqueued: true,
    slim: true,
    async handler(args, context) {
      const { paths } = context.session;
      const name = withDownloads(context.session, args.filename);
      const path = await paths.resolveInput(isAbsolute(name) ? name : paths.resolveOutput(name));
      return { path, ...(await readPage(context, path, args.offset ?? 0)) };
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
