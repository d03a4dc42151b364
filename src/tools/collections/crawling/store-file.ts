import { createReadStream } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Address } from '../../../collection/frontier.js';
import type { DownloadRecord } from '../../../session/downloads/record.js';
import { LARGEST_TEXT_BYTES } from '../../../session/output-files.js';
import { Draft, moveWhole } from '../../../support/files/whole-file.js';
import { dropDownload } from './downloading.js';
import type { RunContext } from './run-context.js';
import { addVersion, keepVersion, stemOf } from './storing.js';

/** Takes a finished download into the collection. It is read later, so that a slow scan holds up no load. */
export async function storeFile(run: RunContext, address: Address, record: DownloadRecord): Promise<void> {
  const { collection, session } = run;
  const from = session.downloads.places.fileOf(record);
  const [sha256, bytes] = [await session.downloads.sha256Of(record), session.downloads.bytesOf(record)];
  const earlier = collection.versions.withId(address.version);
  if (earlier?.sha256 === sha256) {
    collection.atomically(() => keepVersion(run, address, earlier));
    return dropDownload(run, record);
  }
  const { url, name } = session.redactor.value({ url: (record.final ?? record.link).url, name: record.name });
  // The browser numbers a download whose name is taken, which the prefix makes needless.
  const plainName = name.replace(/\(\d+\)(?=(\.\w+)*$)/, '').replace(/[\p{C}\\/:*?"<>|]/gu, '_');
  const file = `files/${stemOf(run, address)}-${plainName}`;
  const path = join(collection.folder, file);
  session.journal?.taking(from);
  if (bytes > LARGEST_TEXT_BYTES) await moveWhole(from, path);
  else await (await session.files.maskedIfText(await Draft.write(dirname(path), createReadStream(from)))).publish(path);
  collection.atomically(() => {
    const facts = { url, title: null, fetched_at: new Date().toISOString(), content_type: record.content_type ?? null };
    collection.frontier.done(address, addVersion(run, address, { ...facts, file, bytes, sha256 }, undefined));
  });
  await dropDownload(run, record);
  const page = { url: address.url, final_url: url };
  await session.journal?.collected({ collection: basename(collection.folder), page, saved: [path] });
}
