import { copyFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as z from 'zod';
import type { Download } from '../../privileged/interface/downloads.js';
import type { Session } from '../../session/session.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { until } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { DownloadTypes } from '../documents/download-types.js';
import { limit, offset, timeout } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { filesIn } from './output.js';

const DEFAULT_SECONDS = 30;

export interface ListedDownload extends Omit<Download, 'url' | 'state' | 'contentType'> {
  name: string;
  mtime: number | null;
  /** Known only for downloads of the running browser. */
  url: string | null;
  state: Download['state'];
}

/** What the browser knows of this run, and the files that earlier runs left. */
async function listDownloads({ runningBrowser, files }: Session): Promise<ListedDownload[]> {
  const known = new Map(
    (await runningBrowser?.chrome('downloads'))?.map((download) => [basename(download.path), download]),
  );
  const onDisk = new Map(filesIn(files.downloadsDir, false).map(({ path, stats }) => [basename(path), stats]));
  const partial = [...onDisk.keys()].filter((name) => name.endsWith('.part') && !known.has(name));
  // Firefox writes to NAME.RANDOM.EXT.part beside an empty NAME.EXT, and a killed browser leaves both.
  const unfinished = new Set(partial.map((name) => name.replace(/\.[\w-]{8}((\.[^.]+)*)\.part$/, '$1')));
  const names = [...new Set([...known.keys(), ...onDisk.keys()])].filter((name) => !partial.includes(name)).sort();
  return names.flatMap((name) => {
    const [download, stats] = [known.get(name), onDisk.get(name)];
    if (download?.state === 'complete' && !stats) return [];
    const state = download?.state ?? (stats?.size === 0 && unfinished.has(name) ? 'failed' : 'complete');
    return {
      name,
      size: (state === 'complete' ? stats?.size : download?.size) ?? 0,
      mtime: stats ? stats.mtimeMs / 1000 : null,
      path: join(files.downloadsDir, name),
      url: download ? clip(download.url, 2000) : null,
      state,
      error: download?.error,
    };
  });
}

function move(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    copyFileSync(from, to);
    rmSync(from);
  }
}

export const downloadTools = [
  defineTool({
    group: 'core',
    name: 'browser_downloads_list',
    description: 'List downloads with source URL, size and state: running, complete or failed.',
    input: { limit, offset },
    effect: 'reads',
    slim: true,
    handler: async (args, context) => listReply(context, 'downloads', await listDownloads(context.session), args),
  }),
  defineTool({
    group: 'core',
    name: 'browser_download_save',
    description: 'Wait for a download to finish, and optionally move it.',
    input: {
      name: z.string().describe('From browser_downloads_list'),
      filename: z.string().optional().describe('Move it to this name'),
      timeout,
    },
    effect: 'changes',
    local: true,
    async handler(args, { session, wait }) {
      const destination = args.filename === undefined ? undefined : session.files.prepare(args.filename);
      const giveUpAt = Math.min(Date.now() + (args.timeout ?? DEFAULT_SECONDS) * 1000, wait.deadline - 1000);
      const settled = async (): Promise<ListedDownload | undefined> => {
        const found = (await listDownloads(session)).find(({ name }) => name === args.name);
        if (!found)
          throw new ToolError(
            'file_not_found',
            `There is no download ${JSON.stringify(args.name)}. See browser_downloads_list.`,
          );
        if (found.state !== 'running') return found;
        wait.progress(`Downloading: ${found.size} bytes so far`);
        if (Date.now() >= giveUpAt)
          throw new ToolError('timeout', `The download is still running, with ${found.size} bytes so far. Ask again.`);
        return undefined;
      };
      const { state, path, size, error } = await until(settled, wait.signal, 200);
      if (state === 'failed')
        throw new ToolError('download_failed', `The download broke off (${error ?? 'cancelled'}). Start it again.`);
      if (destination) {
        await session.part(DownloadTypes).carryOver(path, destination);
        move(path, destination);
      }
      return { path: destination ?? path, bytes: size };
    },
  }),
] as const;
