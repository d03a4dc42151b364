// The last steps of a download whose bytes have all come.
import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { moveWhole, type SavedFile } from '../../support/files/whole-file.js';
import type { Places } from './places.js';
import type { DownloadRecord } from './record.js';

export type Finished = SavedFile & { url: string };

/** Gives a file that is whole its state and its place. One that fails its check stays among the downloads. */
export async function finish(
  places: Places,
  record: DownloadRecord,
  from: string,
  sum: Pick<SavedFile, 'bytes' | 'sha256'>,
): Promise<Finished> {
  const { expected_sha256: expected = sum.sha256 } = record;
  const matches = expected === sum.sha256;
  const holder = places.fileOf(record);
  const path = matches ? places.goalOf({ ...record, whole: undefined }) : holder;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const { replaced } = await moveWhole(from, path);
  if (path !== holder) rmSync(holder, { force: true });
  const message = `The file's SHA-256 is ${sum.sha256}, not the expected ${expected}. It was kept, and is marked as failed. Do not trust it.`;
  Object.assign(record, {
    path: places.relative(path),
    destination: matches ? undefined : record.destination,
    total: sum.bytes,
    // The address of the page that linked to it was kept only for resuming.
    page: record.page && { method: record.page.method },
    state: matches ? 'complete' : 'failed',
    error: matches ? undefined : { code: 'sha256_mismatch', message },
    whole: { sha256: sum.sha256, mtime_ms: lstatSync(path).mtimeMs },
  } satisfies Partial<DownloadRecord>);
  const { url } = record.final ?? record.link;
  return { path, ...sum, replaced: path === holder ? undefined : replaced, url };
}
