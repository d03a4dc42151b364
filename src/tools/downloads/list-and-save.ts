import { lstatSync } from 'node:fs';
import * as z from 'zod';
import type { DownloadState } from '../../browser/downloads/owner.js';
import { ToolError } from '../../common/errors.js';
import type { DownloadRecord } from '../../session/downloads/record.js';
import { abortable, withTimeout } from '../../support/wait.js';
import { defineTool, type ToolContext } from '../define.js';
import { limit, offset, timeout } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { awaitEnd, type DownloadFacts, factsOf, failureText, progressOf } from './view.js';

const DEFAULT_SECONDS = 30;
/** How long a listing waits for the hashes of files that have none on record. */
const HASHING_MS = 10_000;

export interface ListedDownload extends DownloadFacts {
  name: string;
  size: number;
  mtime: number | null;
  path: string;
  state: DownloadState;
  sha256?: string;
  error?: string;
  note?: string;
}

async function listDownloads({ session: { downloads }, wait }: ToolContext): Promise<ListedDownload[]> {
  const hashes = new Map<string, string>();
  const isWhole = ({ state, whole }: DownloadRecord): boolean => state === 'complete' || whole !== undefined;
  const hashAll = async (): Promise<void> => {
    for (const record of downloads.all().filter((each) => isWhole(each) && !each.moved))
      if (!wait.signal.aborted) hashes.set(record.path, await downloads.sha256Of(record).catch(() => ''));
  };
  await withTimeout(hashAll(), Math.min(HASHING_MS, (wait.deadline - Date.now()) / 2), () => new Error()).catch(
    () => undefined,
  );
  const listed = downloads.all().filter(({ moved }) => !moved);
  return listed
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((record) => {
      const stats = lstatSync(downloads.places.fileOf(record), { throwIfNoEntry: false });
      const recorded = record.whole?.mtime_ms === stats?.mtimeMs ? record.whole?.sha256 : undefined;
      const sha256 = recorded ?? (hashes.get(record.path) || undefined);
      return {
        name: record.name,
        size: downloads.bytesOf(record),
        mtime: stats ? stats.mtimeMs / 1000 : null,
        path: downloads.places.goalOf(record),
        ...factsOf(downloads, record),
        state: record.state,
        sha256,
        error: record.state === 'failed' ? failureText(record) : undefined,
        note: isWhole(record) && !sha256 ? 'Its SHA-256 is not known yet. Ask again.' : undefined,
      };
    });
}

export const downloadsListTool = defineTool({
  group: 'core',
  name: 'browser_downloads_list',
  description: 'List downloads with source URL, size, SHA-256 and state: running, complete or failed.',
  input: { limit, offset },
  effect: 'reads',
  slim: true,
  handler: async (args, context) => listReply(context, 'downloads', await listDownloads(context), args),
});

export const downloadSaveTool = defineTool({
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
  async handler(args, context) {
    const { downloads, files, paths } = context.session;
    const destination = args.filename === undefined ? undefined : files.prepare(args.filename);
    const found = downloads.withName(args.name);
    if (!found) {
      const name = JSON.stringify(args.name);
      throw new ToolError('file_not_found', `There is no download ${name}. See browser_downloads_list.`);
    }
    const record = await awaitEnd(context, found, args.timeout ?? DEFAULT_SECONDS);
    const { url, ...facts } = factsOf(downloads, record);
    if (record.state === 'running') {
      const message = `The download is still running: ${progressOf(downloads, record)}. Ask again. browser_download with its url and cancel: true ends it.`;
      throw new ToolError('timeout', message, { url, ...facts });
    }
    if (record.state === 'failed') throw new ToolError('download_failed', failureText(record), { url });
    const [path, bytes] = [downloads.places.fileOf(record), downloads.bytesOf(record)];
    const sha256 = await abortable(downloads.sha256Of(record), context.wait.signal);
    if (destination === undefined) return { path, bytes, sha256 };
    // The journal recognises a file that leaves the downloads folder by its hash, but must be told of any other move.
    if (record.path !== `downloads/${record.name}`) paths.resolveToChange(path);
    const unchanged = record.whole?.sha256 === sha256 ? record : { ...record, whole: undefined };
    return { path: destination, bytes, sha256, ...(await downloads.move(unchanged, destination)) };
  },
});
