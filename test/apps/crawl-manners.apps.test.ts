import { expect, it } from 'vitest';
import { storedText } from '../tools/collections/crawled-site.js';
import { useAgent } from './agent.js';
import { DOKUWIKI_ADMIN, useDokuWiki } from './software/dokuwiki.js';

const PAGES = {
  start: '====== Harbour ======\nSee [[tides]] and [[delete|How to delete a berth]].',
  tides: '====== Tides ======\nThe ebb uncovers a causeway. See [[ferries]].',
  delete: '====== Giving up a berth ======\nWrite to the harbourmaster.',
  ferries: '====== Ferries ======\nThe catamaran leaves at noon.',
};
const agent = useAgent();
const wiki = useDokuWiki(PAGES);

it('collects a DokuWiki as its administrator, stays logged in and changes nothing', async () => {
  await agent.open(`${wiki.url('start')}&do=login`);
  const { name, password } = DOKUWIKI_ADMIN;
  await agent.fill(
    { [agent.ref('textbox "Username"')]: name, [agent.ref('textbox "Password"')]: password },
    { submit: true },
  );
  const before = wiki.site.requests.length;

  const crawl = await agent.call('browser_crawl', {
    collection: 'wiki',
    urls: [wiki.url('start')],
    follow: 'site',
    timeout: 50,
  });
  expect(crawl).toMatchObject({ state: 'done', pages: Object.keys(PAGES).length });
  for (const word of ['causeway', 'harbourmaster', 'catamaran'])
    expect(storedText(agent.server, 'wiki')).toContain(word);

  // Even the form for editing locks its page.
  expect(wiki.site.requests.slice(before).filter(({ method, url }) => method !== 'GET' || /[?&]do=/.test(url))).toEqual(
    [],
  );
  for (const [id, text] of Object.entries(PAGES)) expect(wiki.file(`data/pages/${id}.txt`)).toBe(text);
  expect((await agent.open(wiki.url('tides'))).$text).toContain('Log Out');
});
