// Reads the files that a crawl has saved into the index, one after another, beside its loads.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { changeBetween } from '../../../collection/changes/compare.js';
import type { FoundLink } from '../../../collection/links/link-rules.js';
import type { Version } from '../../../collection/versions.js';
import { mark } from '../../../common/marks.js';
import type { Finding } from '../../../documents/parts.js';
import type { RunContext } from './run-context.js';
import { addLinks, checkRoom, snapshotOf } from './storing.js';

const MISSING: Finding = { kind: 'gap', reason: 'unreadable', detail: 'The file is no longer in the collection.' };

/** `onRead` is told after each file, whose links may be new work. */
export async function readFiles(run: RunContext, goesOn: () => boolean, onRead: () => void): Promise<void> {
  for (let version; goesOn() && (version = run.collection.versions.nextToRead());) {
    await readFile(run, version);
    onRead();
  }
}

async function readFile(run: RunContext, version: Version): Promise<void> {
  const { collection } = run;
  const { index, versions, frontier } = collection;
  const { id } = version;
  let entries: FoundLink[] | undefined;
  // A pause or a kill may have left the start of an earlier reading.
  collection.atomically(() => index.clear(id));
  for await (const finding of findingsOf(run, version)) {
    if (finding.kind === 'feed') entries = finding.links.map((link) => ({ ...link, role: 'entry' }));
    else if (finding.kind === 'gap') index.addGap(id, finding);
    else {
      checkRoom(collection.folder, finding.text);
      collection.atomically(() => index.addPart(id, finding));
    }
  }
  const earlier = versions.withId(version.earlier);
  // A feed is written anew for each request.
  const otherBytes = entries ? undefined : mark('the file differs, though not in its text');
  const change = earlier && (changeBetween(snapshotOf(run, earlier), snapshotOf(run, version)) ?? otherBytes);
  collection.atomically(() => {
    index.finish(id);
    versions.markRead(id);
    if (change !== undefined) versions.addChange(run.round, version.address, 'changed', change);
    const address = entries && frontier.withId(version.address);
    // Its entries are new if the feed was known before, which its row no longer shows.
    if (address) addLinks(run, { ...address, version: version.earlier }, new URL(version.url), entries ?? []);
  });
}

function findingsOf({ session, collection, wait }: RunContext, version: Version): AsyncIterable<Finding> | Finding[] {
  const path = session.paths.resolveSaved(join(collection.folder, version.file));
  if (!path.startsWith(join(collection.folder, 'files')) || !existsSync(path)) return [MISSING];
  return session.documents.readWhole(
    { path, url: version.url, contentType: version.content_type ?? undefined },
    wait.signal,
  );
}
