// Sees a crawl's download to its end, within the crawl's limits.
import type { Address, Omission } from '../../../collection/frontier.js';
import { ToolError } from '../../../common/errors.js';
import { type DownloadRecord, isRepeatable } from '../../../session/downloads/record.js';
import { abortable } from '../../../support/wait.js';
import type { LoadFailure } from '../../scheduler/visit.js';
import type { RunContext } from './run-context.js';

const CHECK_MS = 200;

export type DownloadEnd = { isWhole: true } | { leftOut: Omission } | { failure: LoadFailure };

/** The download that an address had become when its crawl was paused or killed, going again if it can. */
export async function resumeDownload(
  { session: { downloads } }: RunContext,
  { download, url }: Address,
): Promise<DownloadRecord | undefined> {
  const record = download === null ? undefined : downloads.records().find(({ id }) => id === download);
  if (record?.state !== 'failed') return record;
  if (record.earlier_identity || record.whole || !isRepeatable(record)) {
    await downloads.remove(record);
    return undefined;
  }
  downloads.resume(record, url);
  return record;
}

/** A load ends long after its download has begun, and a kill in between must not leave a download that nobody owns. */
export async function withDownloadNoted(
  run: RunContext,
  address: Address,
  url: URL,
  load: () => Promise<void>,
): Promise<void> {
  const { downloads } = run.session;
  let begun: { record: DownloadRecord; isNoted: boolean } | undefined;
  const stopExpecting = downloads.expect(url.href, (record) => {
    begun = { record, isNoted: false };
    try {
      run.collection.frontier.noteDownload(address, record.id);
      begun.isNoted = true;
    } catch {
      // finishDownload notes it again, and there a fault of the store pauses the crawl.
    }
  });
  try {
    await load();
  } finally {
    stopExpecting();
    if (begun) await haltDownload(run, begun.record);
    // A later run would not find a download that the store could not note, as on a full disk.
    if (begun?.isNoted === false && downloads.records().some(({ id }) => id === begun?.record.id))
      await dropDownload(run, begun.record);
  }
}

/** What has come stays, for the crawl to go on from. */
async function haltDownload({ session: { downloads } }: RunContext, record: DownloadRecord): Promise<void> {
  const ended = downloads.ended(record);
  if (ended) void downloads.transferOf(record)?.stop(new ToolError('cancelled', 'Its crawl was paused.'));
  await ended;
}

export async function finishDownload(run: RunContext, address: Address, record: DownloadRecord): Promise<DownloadEnd> {
  const { downloads } = run.session;
  run.collection.frontier.noteDownload(address, record.id);
  const earlierBytes = run.collection.versions.withId(address.version)?.bytes ?? 0;
  let counted = 0;
  try {
    for (;;) {
      const size = Math.max(record.total ?? 0, downloads.bytesOf(record));
      // A file of the same size as before is most likely unchanged, and then takes no room.
      const needed = size === earlierBytes ? 0 : size;
      run.bytes += needed - counted;
      counted = needed;
      const leftOut = omissionOf(run, record, needed);
      if (leftOut) {
        await dropDownload(run, record);
        return { leftOut };
      }
      const ended = downloads.ended(record);
      if (!ended) break;
      const tick = new Promise((resolve) => setTimeout(resolve, CHECK_MS).unref());
      await abortable(Promise.race([ended, tick]), run.wait.signal);
    }
  } catch (error) {
    await haltDownload(run, record);
    throw error;
  } finally {
    run.bytes -= counted;
  }
  if (record.state === 'complete') return { isWhole: true };
  run.wait.signal.throwIfAborted();
  const { code = 'download_failed', message = 'Another server runs its download.' } = record.error ?? {};
  if (code === 'disk_full') throw new ToolError(code, message);
  await dropDownload(run, record);
  return { failure: { code, error: message } };
}

function omissionOf(
  run: RunContext,
  { link, final, content_type }: DownloadRecord,
  bytes: number,
): Omission | undefined {
  const isWanted = [link, final].some((each) => each && run.rules.wantsFile(new URL(each.url), content_type));
  if (!isWanted) return 'media';
  return bytes > 0 && run.bytes > run.plan.max_bytes ? 'max_bytes' : undefined;
}

/** A kill can have come between the storing of a file and the removal of its download. */
export async function dropSpentDownloads(run: RunContext): Promise<void> {
  for (const record of run.session.downloads.records()) {
    const { state = 'waiting' } = run.collection.frontier.withDownload(record.id) ?? {};
    if (state !== 'waiting' && !record.moved) await dropDownload(run, record);
  }
}

export async function dropDownload({ session }: RunContext, record: DownloadRecord): Promise<void> {
  session.journal?.taking(session.downloads.places.fileOf(record));
  await session.downloads.remove(record);
}
