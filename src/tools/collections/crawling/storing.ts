// What storing a page and a file have in common. Each writes its file first, under a name that a second try would use
// again, and then makes one transaction, so that a kill at any point loses nothing.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Snapshot } from '../../../collection/changes/compare.js';
import type { Address } from '../../../collection/frontier.js';
import type { FoundLink } from '../../../collection/links/link-rules.js';
import type { Version } from '../../../collection/versions.js';
import { pathRefusal } from '../../../policy/path-names.js';
import { lackingBytes } from '../../../support/files/free-space.js';
import { diskFull, removeDrafts } from '../../../support/files/whole-file.js';
import type { LoadFailure } from '../../scheduler/visit.js';
import type { RunContext } from './run-context.js';

/** A text takes up this much for each character: in its file, in the store and in the index. */
const BYTES_PER_CHAR = 4;

type NewVersion = Pick<Version, 'url' | 'title' | 'fetched_at' | 'file' | 'bytes' | 'sha256'> & Partial<Version>;

export async function prepareFolders({ session, collection }: RunContext): Promise<void> {
  for (const name of ['pages', 'files']) {
    const folder = join(collection.folder, name);
    if (session.paths.resolveSaved(folder) !== folder) throw pathRefusal(folder, 'it is a link to another folder.');
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await removeDrafts(folder, '.draft');
  }
  checkRoom(collection.folder, '');
}

export function checkRoom(folder: string, text: string): void {
  if (lackingBytes(folder, BYTES_PER_CHAR * text.length) > 0) throw diskFull(folder);
}

export function addLinks(run: RunContext, from: Address, pageUrl: URL, links: FoundLink[]): void {
  const { rules, round, collection, session } = run;
  const judging = { rules, round, mask: (text: string) => session.redactor.text(text) };
  // A feed that a page merely links to must not lead the crawl out of its scope.
  const takesEntries = from.depth === 0 || from.link_role === 'entry';
  for (const link of new Map(links.map((each) => [`${each.role} ${each.href} ${each.text}`, each])).values()) {
    const role = link.role === 'entry' && !takesEntries ? undefined : link.role;
    collection.frontier.addLink(from, pageUrl, { ...link, role }, judging);
  }
}

/** The address gives no text of its own. If it had none before, it has failed with `failure`, or is a mere redirect. */
export function storeGone(run: RunContext, address: Address, failure: LoadFailure | undefined, how: string): void {
  const { collection, round, session } = run;
  const { frontier, versions, index } = collection;
  const earlier = versions.withId(address.version);
  if (!earlier) {
    const error = failure && session.redactor.text(failure.error);
    frontier.settle(address, failure ? 'failed' : 'redirected', failure?.code, error);
    return;
  }
  collection.atomically(() => {
    frontier.settle(address, 'gone');
    if (earlier.is_gone) return;
    versions.markGone(earlier.id, true);
    index.retire(earlier.id, 'gone');
    versions.addChange(round, address.id, 'gone', session.redactor.text(how));
  });
}

export function snapshotOf(
  { collection }: RunContext,
  { id, title, text_length, links, fetched_at }: Version,
): Snapshot {
  const parts = collection.index.partsOf(id).map(({ text }) => text);
  return {
    title: title ?? undefined,
    text: parts.join('\n').slice(0, text_length ?? undefined),
    links: JSON.parse(links ?? '[]') as Snapshot['links'],
    fetchedAt: fetched_at,
  };
}

export function stemOf({ round }: RunContext, { id }: Address): string {
  return round === 1 ? String(id) : `${id}-v${round}`;
}

export function keepVersion(run: RunContext, address: Address, version: Version, text?: string): void {
  const { frontier, versions, index } = run.collection;
  frontier.done(address, version.id, text);
  if (!version.is_gone) return;
  versions.markGone(version.id, false);
  index.restore(version.id);
  if (!versions.dropChange(run.round, address.id)) versions.addChange(run.round, address.id, 'added', 'back again');
}

/** A file's `change` is known only once it has been read. */
export function addVersion(run: RunContext, address: Address, version: NewVersion, change: string | undefined): number {
  const { versions, index } = run.collection;
  const { url, title, file, fetched_at: fetchedAt } = version;
  const id = index.add({ url, title: title ?? undefined, file, fetchedAt, position: address.id });
  const earlier = versions.withId(address.version);
  const blank = { content_type: null, is_read: 0, text_length: null, links: null };
  versions.add({ ...blank, ...version, id, address: address.id, earlier: earlier?.id ?? null });
  run.bytes += version.bytes;
  if (earlier) index.retire(earlier.id, 'changed');
  if (change !== undefined) versions.addChange(run.round, address.id, 'changed', change);
  else if (!earlier && (address.new_in_round === run.round || address.was_missing))
    versions.addChange(run.round, address.id, 'added', title ?? undefined);
  return id;
}
