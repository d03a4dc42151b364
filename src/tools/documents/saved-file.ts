// Finds the file that a reading tool was asked for, and what the downloads know of it.
import { existsSync, statSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { ToolError } from '../../common/errors.js';
import { refuseRemotePath } from '../../policy/path-names.js';
import type { Session } from '../../session/session.js';
import { failureText, progressOf } from '../downloads/view.js';

export interface FileToRead {
  path: string;
  contentType?: string;
  url?: string;
  warning?: string;
}

/** A download can be named as `browser_downloads_list` names it. */
export function withDownloads({ paths, downloads }: Session, name: string): string {
  if (name !== basename(name) || existsSync(paths.resolveSaved(name))) return name;
  const download = downloads.withName(name);
  return download ? downloads.places.fileOf(download) : name;
}

export async function fileToRead(session: Session, filename: string): Promise<FileToRead> {
  const meant = placeOf(session, filename);
  const path = await session.paths.resolveInput(meant).catch((error: unknown) => {
    originOf(session, meant);
    throw error;
  });
  return { path, ...originOf(session, path) };
}

/** Splits `leak.zip/post/1.eml` at the first part that is a file. */
export function splitAtFile(session: Session, filename: string): { file: string; member: string } {
  refuseRemotePath(filename);
  for (const { index } of filename.matchAll(/(?<=.)\//g)) {
    const file = filename.slice(0, index);
    if (isFileOrDownload(session, file)) return { file, member: filename.slice(index + 1).replace(/\/+$/, '') };
  }
  return { file: filename, member: '' };
}

function isFileOrDownload(session: Session, name: string): boolean {
  try {
    const place = placeOf(session, name);
    return session.downloads.at(place).length > 0 || statSync(place).isFile();
  } catch {
    // The error is then reported for the whole name.
    return false;
  }
}

function placeOf(session: Session, filename: string): string {
  const name = withDownloads(session, filename);
  return isAbsolute(name) ? name : session.paths.resolveSaved(name);
}

/** Throws for the file of a download that is not whole. Otherwise gives what a reader should know of its origin. */
function originOf({ downloads }: Session, path: string): Omit<FileToRead, 'path'> {
  const records = downloads.at(path);
  const whole = records.find((record) => record.whole ?? record.state === 'complete');
  if (whole)
    return {
      contentType: whole.content_type,
      url: (whole.final ?? whole.link).url || undefined,
      warning: whole.error?.message,
    };
  const [record] = records;
  if (!record) return {};
  const { places } = downloads;
  const state =
    record.state === 'running'
      ? `The download is still running: ${progressOf(downloads, record)}. browser_download with its url waits for it.`
      : `The download has failed. ${failureText(record)}`;
  if (path === places.partOf(record)) return { warning: `This is only the start of a file. ${state}` };
  if (path !== places.fileOf(record) && existsSync(path)) return { warning: `This is the older file. ${state}` };
  const details = { state: record.state, url: record.link.url || undefined, partial_path: places.partOf(record) };
  throw new ToolError('download_unfinished', state, details);
}
