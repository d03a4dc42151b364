import { expect, it } from 'vitest';
import { useServer } from '../harness/lab-server.js';
import { serveSite } from '../harness/sites.js';
import { HARBOUR } from '../tools/archive/harbour.js';
import { useMediaWiki } from './software/mediawiki.js';
import { useReplayWebPage } from './software/replaywebpage.js';

const server = useServer({ args: ['--caps', 'archive'] });
const wiki = useMediaWiki({ Fleet: '{| class="wikitable sortable"\n! Boat !! Tons\n|-\n| Wren || 9\n|}' });
const replay = useReplayWebPage();
const PATIENTLY = { timeout: 90_000, interval: 250 };

async function save(url: string, filename: string, readyWhen: object) {
  await server.call('browser_navigate', { url });
  await server.call('browser_wait_for', readyWhen);
  return server.call('browser_archive_page', { filename });
}

it('replays a page that a script built, with its text, styles, pictures and frame, after the site has gone', async () => {
  const harbour = await serveSite(HARBOUR);
  await save(harbour.url('/notice'), 'harbour', { text: 'Gate shut' });
  const { path, missing } = await save(harbour.url('/old'), 'harbour', { text: 'High water' });
  await harbour.close();

  const seen = await replay(path, harbour.url('/old'), (page) => ({
    text: page.document.body.innerText.trim(),
    colour: page.getComputedStyle(page.document.querySelector('h1')).color,
    background: page.getComputedStyle(page.document.documentElement).backgroundImage,
    pictures: [...page.document.images].map((image) => image.naturalWidth),
    frame: page.document.querySelector('iframe').contentDocument.body.innerText,
  }));
  expect(missing).toEqual([]);
  await expect.poll(seen, PATIENTLY).toEqual({
    text: 'Wren and Mérlin\n\nHigh water at six',
    colour: 'rgb(0, 128, 0)',
    background: expect.stringContaining('/waves.png'),
    pictures: [1],
    frame: 'Gate shut at ten',
  });
});

it('replays a MediaWiki article with the modules that it loaded late', async () => {
  const { path } = await save(wiki.url('Fleet'), 'wiki', { selector: '.headerSort' });
  await wiki.site.close();

  const seen = await replay(path, wiki.url('Fleet'), (page) => ({
    sortable: [...page.document.querySelectorAll('.headerSort')].map((cell) => cell.innerText),
    font: page.getComputedStyle(page.document.querySelector('h1')).fontFamily,
  }));
  await expect
    .poll(seen, PATIENTLY)
    .toEqual({ sortable: ['Boat', 'Tons'], font: expect.stringContaining('Linux Libertine') });
});
