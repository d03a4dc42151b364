import { basename, join } from 'node:path';
import { changeBetween, type Snapshot } from '../../../collection/changes/compare.js';
import type { Address } from '../../../collection/frontier.js';
import { collapseSpace } from '../../../common/text.js';
import { writeWhole } from '../../../support/files/whole-file.js';
import { linkLines } from '../../shared/link-lines.js';
import type { ShownPage } from './fetching.js';
import type { RunContext } from './run-context.js';
import { addLinks, addVersion, checkRoom, keepVersion, snapshotOf, stemOf } from './storing.js';

export interface LoadedPage extends ShownPage {
  url: URL;
  status?: number;
  title: string;
}

/** A page that has not changed keeps the version that it has. */
export async function storePage(run: RunContext, address: Address, page: LoadedPage): Promise<void> {
  const { collection, session } = run;
  const { frontier, versions, index } = collection;
  const { text, status } = page;
  const fetchedAt = new Date().toISOString();
  const ownLinks = page.links.filter(({ role }) => role !== 'next').map(({ href, text }) => ({ href, text }));
  const { url, title, links } = session.redactor.value({ url: page.url.href, title: page.title, links: ownLinks });
  const besideText = JSON.stringify(session.redactor.value(page.besideText ?? null));
  const earlier = versions.withId(address.version);
  const change = earlier && changeBetween(snapshotOf(run, earlier), { title, text, links, fetchedAt });
  if (earlier && change === undefined) {
    collection.atomically(() => {
      keepVersion(run, address, earlier, text);
      versions.noteBesideText(earlier.id, besideText);
      addLinks(run, address, page.url, page.links);
    });
    return;
  }

  // Links within the site are not searched, since each would make a hit of every page with a menu.
  const isInward = ({ href }: Snapshot['links'][number]): boolean => URL.parse(href)?.host === page.url.host;
  const outward = links.filter((link) => !isInward(link) && !/^(javascript|data):/.test(link.href));
  const searched = text + section('Links to other sites', outward);
  const heading = `[Collected from ${url} at ${fetchedAt}]\n${collapseSpace(title)}\n\n`;
  const content = `${heading}${searched}${section('Links within the site', links.filter(isInward))}\n`;
  const file = `pages/${stemOf(run, address)}.txt`;
  checkRoom(collection.folder, content);
  const { path, bytes, sha256 } = await writeWhole(join(collection.folder, file), [content]);
  collection.atomically(() => {
    const own = { is_read: 1, text_length: text.length, links: JSON.stringify(links) };
    const id = addVersion(run, address, { url, title, fetched_at: fetchedAt, file, bytes, sha256, ...own }, change);
    versions.noteBesideText(id, besideText);
    index.addPart(id, { kind: 'text', text: searched });
    for (const detail of page.lacks) index.addGap(id, { kind: 'gap', reason: 'cut', detail });
    index.finish(id);
    frontier.done(address, id, text);
    addLinks(run, address, page.url, page.links);
  });
  const loaded = { url: address.url, final_url: url, title, status };
  await session.journal?.collected({ collection: basename(collection.folder), page: loaded, saved: [path] });
}

function section(heading: string, links: Snapshot['links']): string {
  return links.length > 0 ? `\n\n[${heading}]\n${linkLines(links)}` : '';
}
