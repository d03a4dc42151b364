// The files in the downloads folder that have no record: those of versions 0.1.0 and 0.2.0, and the user's own.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Places, sizeOf } from './places.js';
import { type DownloadRecord, newRecord } from './record.js';

/** Where those versions ended in mid-download, Firefox left NAME.RANDOM.EXT.part beside an empty NAME.EXT. */
const LEFT_BY_FIREFOX = /\.[\w-]{8}((\.[^.]+)*)\.part$/;

/** A stand-in record for each. None is ever saved, and none has a URL. */
export function unrecorded(places: Places, records: DownloadRecord[]): DownloadRecord[] {
  const known = new Set(records.flatMap((record) => [`downloads/${record.part}`, record.path]));
  const entries = existsSync(places.folder) ? readdirSync(places.folder, { withFileTypes: true }) : [];
  const names = entries.filter((entry) => entry.isFile() && !known.has(`downloads/${entry.name}`));
  const parts = names.map(({ name }) => name).filter((name) => name.endsWith('.part'));
  const partsByName = new Map(parts.map((part) => [part.replace(LEFT_BY_FIREFOX, '$1'), part]));
  return names.flatMap(({ name }) => {
    if (parts.includes(name)) return [];
    const part = sizeOf(join(places.folder, name)) === 0 ? partsByName.get(name) : undefined;
    const error = { code: 'download_failed', message: 'It broke off, and there is no record of its URL.' };
    return newRecord(name, { url: '' }, part ? { state: 'failed', error, part, page: {} } : { state: 'complete' });
  });
}
