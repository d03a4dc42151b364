// What replies say of a download.
import { ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import type { Downloads } from '../../session/downloads/downloads.js';
import { type DownloadRecord, isRepeatable } from '../../session/downloads/record.js';
import { abortable, sleep } from '../../support/wait.js';
import type { ToolContext } from '../define.js';

const LONGEST_URL = 2000;
const PROGRESS_MS = 1000;
/** Kept back from a call's time, for its reply. */
const REPLY_RESERVE_MS = 1000;

export interface DownloadFacts {
  /** The download's URL, or null for a file that has no record. */
  url: string | null;
  final_url?: string;
  content_type?: string;
  /** The size of the whole file, or null until the site has stated it. */
  total: number | null;
  bytes_per_s?: number;
  idle_s?: number;
  /** What the download is waiting for while no bytes can come. */
  step?: string;
  last_error?: string;
}

export function factsOf(downloads: Downloads, record: DownloadRecord): DownloadFacts {
  const { link, final = link, page, content_type, total, state } = record;
  const { url } = page ? final : link;
  const transfer = state === 'running' ? downloads.transferOf(record) : undefined;
  return {
    url: clip(url, LONGEST_URL) || null,
    final_url: final.url === url ? undefined : clip(final.url, LONGEST_URL),
    content_type: content_type && clip(content_type, 200),
    total: total ?? (state === 'complete' ? downloads.bytesOf(record) : null),
    bytes_per_s: transfer?.watcher.speed.bytesPerSecond,
    idle_s: transfer?.watcher.speed.idleSeconds,
    step: transfer?.step,
    last_error: transfer?.step && transfer.lastSetback,
  };
}

export function progressOf(downloads: Downloads, record: DownloadRecord): string {
  const { total, step } = factsOf(downloads, record);
  const count = `${downloads.bytesOf(record)} ${total === null ? 'bytes so far' : `of ${total} bytes`}`;
  return step ? `${count}. ${step}` : count;
}

/** Says why a download has failed, and what to do next. */
export function failureText(record: DownloadRecord): string {
  const { error, whole, earlier_identity, page, final } = record;
  const cause = error?.message ?? '';
  if (whole) return `${cause} browser_download with resume: false fetches it anew.`;
  if (page?.method && !isRepeatable(record))
    return `${cause} It was the answer to a form, which is never sent again unasked. Submit the form again.`;
  if (!isRepeatable(record)) return `${cause} Start it again from its page.`;
  if (!final) return cause;
  if (earlier_identity)
    return `${cause} browser_download with its url starts from byte 0. Adding resume: true goes on, and lets the site link the two identities.`;
  return `${cause} browser_download with its url goes on from what was saved.`;
}

/** The download once it has ended, or as it is when the time has passed. */
export async function awaitEnd(
  { session: { downloads }, wait }: ToolContext,
  record: DownloadRecord,
  seconds: number,
): Promise<DownloadRecord> {
  const giveUpAt = Math.min(Date.now() + seconds * 1000, wait.deadline - REPLY_RESERVE_MS);
  let latest: DownloadRecord | undefined = record;
  while (latest?.state === 'running' && Date.now() < giveUpAt) {
    wait.progress(`Downloading: ${progressOf(downloads, latest)}`);
    const pause = sleep(Math.min(PROGRESS_MS, giveUpAt - Date.now()), wait.signal);
    const ended = downloads.ended(latest);
    await (ended ? Promise.race([ended, pause]) : pause);
    // The record of a transfer in this server changes in place.
    if (!ended) latest = downloads.records().find(({ id }) => id === record.id);
  }
  if (!latest) throw new ToolError('download_deleted', 'The download was cancelled.', { state: 'failed' });
  if (latest.state !== 'running') await abortable(Promise.resolve(downloads.ended(latest)), wait.signal);
  return latest;
}
