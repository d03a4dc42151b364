import { readFileSync, statSync } from 'node:fs';
import { messageOf, ToolError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import type { Archive } from './extras.js';
import { readHar } from './har-read.js';
import { readMitmproxy } from './mitmproxy-read.js';

export type ArchiveFormat = 'har' | 'mitmproxy';

/** A HAR file must fit in one string. */
const MAX_FILE_BYTES = 500 * 1024 * 1024;

/** Tells the format by the content, since people rename files. It reads all of a file or none of it. */
export function readArchive(path: string): Archive & { format: ArchiveFormat } {
  if (statSync(path).size > MAX_FILE_BYTES) throw unreadable(path, 'it is larger than 500 MiB');
  const bytes = readFileSync(path);
  // A mitmproxy archive of no flows is an empty file, but an empty HAR file is an export that failed.
  if (bytes.length === 0 && /\.har$/i.test(path)) throw unreadable(path, 'it is empty');
  const format = /^(\d+:|$)/.test(bytes.toString('latin1', 0, 13)) ? 'mitmproxy' : 'har';
  try {
    return { format, ...(format === 'har' ? readHar(readTextFile(path)) : readMitmproxy(bytes)) };
  } catch (error) {
    throw unreadable(path, messageOf(error).replace(/\.$/, ''));
  }
}

function unreadable(path: string, cause: string): ToolError {
  return new ToolError(
    'invalid_archive',
    `${path} cannot be read as a HAR or mitmproxy file, so nothing was loaded: ${cause}.`,
  );
}
