// Decides what to ask for, and where the bytes of an answer belong. Servers get ranges wrong in many ways, so an answer
// is judged by its own headers and never by what was asked.
import type { Head } from '../../privileged/downloads/news.js';
import type { DownloadRecord } from './record.js';

/** What tells one version of a file from another. */
export type Version = Pick<DownloadRecord, 'total' | 'etag' | 'last_modified' | 'decoded'>;

export interface Placement {
  /** The place in the file of the answer's first byte, and of the byte after its last if that is known. */
  start: number;
  end?: number;
  version: Version;
}

/** A weak ETag promises the same meaning and not the same bytes. */
export function validatorOf({ etag, last_modified, decoded }: Version): string | undefined {
  if (decoded) return undefined;
  return etag === undefined || etag.startsWith('W/') ? last_modified : etag;
}

/** The headers that ask for the rest. Ranges count the bytes of an answer that is not compressed. */
export function headersFor(known: Version, have: number): Record<string, string> {
  if (have === 0) return known.decoded ? { 'Accept-Encoding': 'identity' } : {};
  const validator = validatorOf(known);
  // Beside a range Firefox adds `identity` itself, so the list is only emptied.
  return { 'Accept-Encoding': '', Range: `bytes=${have}-`, ...(validator && { 'If-Range': validator }) };
}

export function versionOf({ headers, decoded }: Head): Version {
  const length = /^\d{1,15}$/.test(headers['content-length'] ?? '') ? Number(headers['content-length']) : undefined;
  return {
    total: decoded || headers['transfer-encoding'] ? undefined : length,
    etag: headers.etag,
    last_modified: headers['last-modified'],
    decoded: decoded || undefined,
  };
}

/** Undefined if the answer cannot be used with the `have` bytes that were saved of the `known` version. */
export function placementOf(head: Head, known: Version, have: number): Placement | undefined {
  const sent = versionOf(head);
  const length = sent.total;
  const range = /^bytes[ =]*(\d{1,15})-(\d{1,15})\/(\d{1,15}|\*)$/i.exec(head.headers['content-range'] ?? '');
  const [start = 0, last = 0, stated = NaN] = range?.slice(1).map(Number) ?? [];
  if (!range || (head.status !== 206 && length === stated)) {
    // A 200 of another length may be a new version, or the slice alone with nothing to say so.
    const isWhole = head.status !== 206 && (have === 0 || (length !== undefined && length === known.total));
    return isWhole ? { start: 0, end: length, version: sent } : undefined;
  }
  const total = Number.isNaN(stated) && start > 0 ? known.total : stated;
  const lengthFits = length === undefined ? head.status === 206 : length === last - start + 1;
  if (head.decoded || !lengthFits || start > have || start > last || !(last < (total ?? 0))) return undefined;
  const version = { ...sent, total };
  if (start === 0) return { start, end: last + 1, version };
  if (!isSameVersion(known, version)) return undefined;
  const { etag, last_modified } = known;
  return { start, end: last + 1, version: { ...version, etag, last_modified } };
}

function isSameVersion(known: Version, sent: Version): boolean {
  const differs = (key: keyof Version): boolean =>
    known[key] !== undefined && sent[key] !== undefined && known[key] !== sent[key];
  if (differs('etag') || differs('last_modified') || differs('total')) return false;
  const validator = validatorOf(known);
  return validator === undefined || validator === sent.etag || validator === sent.last_modified;
}
