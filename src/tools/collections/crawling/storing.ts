// Puts what a load gave into the collection. The file comes first, under a name that a second try would use again, and
// then one transaction, so that a kill at any point loses nothing.
import { createReadStream, statfsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { changeBetween, type Snapshot } from '../../../collection/changes/compare.js';
import type { Address } from '../../../collection/frontier.js';
import type { FoundLink } from '../../../collection/links/link-rules.js';
import type { Version } from '../../../collection/versions.js';
import { collapseSpace } from '../../../common/text.js';
import { pathRefusal } from '../../../policy/path-names.js';
import type { DownloadRecord } from '../../../session/downloads/record.js';
import { LARGEST_TEXT_BYTES } from '../../../session/output-files.js';
import { diskFull, Draft, moveWhole, removeDrafts, writeWhole } from '../../../support/files/whole-file.js';
import { linkLines } from '../../many-pages/content.js';
import type { LoadFailure } from '../../scheduler/visit.js';
import { dropDownload } from './downloading.js';
import type { ShownPage } from './fetching.js';
import type { RunContext } from './run-context.js';

/** The store needs this much to record a pause and to be searched, or a fiftieth of a small disk. */
const RESERVE_BYTES = 64e6;
const MOST_OUTWARD_LINKS = 2000;

export interface LoadedPage extends ShownPage {
  url: URL;
  status?: number;
  title: string;
}

type NewVersion = Pick<Version, 'url' | 'title' | 'fetched_at' | 'file' | 'bytes' | 'sha256'> & Partial<Version>;

export async function prepareFolders({ session, collection }: RunContext): Promise<void> {
  for (const name of ['pages', 'files']) {
    const folder = join(collection.folder, name);
    if (session.paths.resolveSaved(folder) !== folder) throw pathRefusal(folder, 'it is a link to another folder.');
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await removeDrafts(folder, '.draft');
  }
  checkRoom(collection.folder, 0);
}

export function checkRoom(folder: string, bytes: number): void {
  const { bavail, blocks, bsize } = statfsSync(folder);
  // Some network drives give no size at all.
  if (blocks > 0 && bavail * bsize < bytes + Math.min(RESERVE_BYTES, (blocks * bsize) / 50)) throw diskFull(folder);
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

export async function storePage(run: RunContext, address: Address, page: LoadedPage): Promise<void> {
  const { collection, session } = run;
  const { frontier, versions, index } = collection;
  const { text, status } = page;
  const fetchedAt = new Date().toISOString();
  const [url = '', title = ''] = session.redactor.value([page.url.href, page.title]);
  const links = session.redactor.value(
    page.links.flatMap(({ href, text, role }) => (role === 'next' ? [] : { href, text })),
  );
  const earlier = versions.withId(address.version);
  const change = earlier && changeBetween(snapshotOf(run, earlier), { title, text, links, fetchedAt });
  if (earlier && change === undefined) {
    return collection.atomically(() => {
      keepVersion(run, address, earlier, text);
      addLinks(run, address, page.url, page.links);
    });
  }

  const isOutward = ({ href }: FoundLink): boolean =>
    URL.parse(href)?.host !== page.url.host && !/^(javascript|data):/.test(href);
  const outward = linkLines(links.filter(isOutward).slice(0, MOST_OUTWARD_LINKS));
  const inward = linkLines(links.filter((link) => URL.parse(link.href)?.host === page.url.host));
  // Links within the site are not searched, since each would make a hit of every page with a menu.
  const searched = outward ? `${text}\n\n[Links to other sites]\n${outward}` : text;
  const heading = `[Collected from ${url} at ${fetchedAt}]\n${collapseSpace(title)}\n\n`;
  const content = `${heading}${searched}\n${inward && `\n[Links within the site]\n${inward}\n`}`;
  const file = `pages/${stemOf(run, address)}.txt`;
  checkRoom(collection.folder, 4 * content.length);
  const { path, bytes, sha256 } = await writeWhole(join(collection.folder, file), [content]);
  collection.atomically(() => {
    const own = { is_read: 1, text_length: text.length, links: JSON.stringify(links) };
    const id = addVersion(run, address, { url, title, fetched_at: fetchedAt, file, bytes, sha256, ...own }, change);
    index.addPart(id, { kind: 'text', text: searched });
    for (const detail of page.lacks) index.addGap(id, { kind: 'gap', reason: 'cut', detail });
    index.finish(id);
    addLinks(run, address, page.url, page.links);
    frontier.done(address, id, text);
  });
  const loaded = { url: address.url, final_url: url, title, status };
  await session.journal?.collected({ collection: basename(collection.folder), page: loaded, saved: [path] });
}

/** The file is read later, so that a slow scan holds up no load. */
export async function storeFile(run: RunContext, address: Address, record: DownloadRecord): Promise<void> {
  const { collection, session } = run;
  const from = session.downloads.places.fileOf(record);
  const [sha256, bytes] = [await session.downloads.sha256Of(record), session.downloads.bytesOf(record)];
  const earlier = collection.versions.withId(address.version);
  if (earlier?.sha256 === sha256) {
    collection.atomically(() => keepVersion(run, address, earlier));
    return dropDownload(run, record);
  }
  const [url = '', name = ''] = session.redactor.value([(record.final ?? record.link).url, record.name]);
  const file = `files/${stemOf(run, address)}-${name.replace(/[\p{C}\\/:*?"<>|]/gu, '_')}`;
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

/** The address gives no text of its own. If it had none before, it has failed with `failure`, or is a mere redirect. */
export function storeGone(run: RunContext, address: Address, failure: LoadFailure | undefined, how: string): void {
  const { collection, round, session } = run;
  const { frontier, versions, index } = collection;
  const earlier = versions.withId(address.version);
  if (!earlier) {
    const error = failure && session.redactor.text(failure.error);
    return frontier.settle(address, failure ? 'failed' : 'redirected', failure?.code, error);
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

function stemOf({ round }: RunContext, { id }: Address): string {
  return round === 1 ? String(id) : `${id}-v${round}`;
}

function keepVersion(run: RunContext, address: Address, version: Version, text?: string): void {
  const { frontier, versions, index } = run.collection;
  frontier.done(address, version.id, text);
  if (!version.is_gone) return;
  versions.markGone(version.id, false);
  index.restore(version.id);
  if (!versions.dropChange(run.round, address.id)) versions.addChange(run.round, address.id, 'added', 'back again');
}

/** A file's `change` is known only once it has been read. */
function addVersion(run: RunContext, address: Address, version: NewVersion, change: string | undefined): number {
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
