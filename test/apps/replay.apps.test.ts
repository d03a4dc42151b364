import { expect, it } from 'vitest';
import { contentsOf } from '../archive/contents.js';
import { verify } from '../cli/verify/verify.js';
import { useServer } from '../harness/lab-server.js';
import { serveSite } from '../harness/sites.js';
import { drawn, pdf } from '../documents/samples.js';
import { HARBOUR } from '../tools/archive/harbour.js';
import { PIXEL, sends } from '../tools/helper-extension/rig.js';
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

it('replays 50 pages and a PDF that browser_read_urls put into one archive', async () => {
  const notice = Buffer.from(pdf([drawn('Dues rise to 417 crowns')]));
  const berths = Array.from({ length: 50 }, (_, berth) => `/berth-${berth + 1}`);
  const site = await serveSite({
    ...Object.fromEntries(berths.map((path) => [path, `<title>${path}</title><h1>At ${path}</h1><img src=/flag.png>`])),
    '/flag.png': sends('image/png', PIXEL, { 'Cache-Control': 'max-age=600' }),
    '/notice.pdf': sends('application/pdf', notice),
  });
  let saved;
  for (let urls = [...berths, '/notice.pdf'].map((path) => site.url(path)); urls.length > 0;) {
    const { results, archive } = await server.call('browser_read_urls', { urls: urls.slice(0, 50), archive: 'berths' });
    const unfinished = results.filter((entry) => entry.unfinished ?? entry.archive?.unfinished);
    urls = [...unfinished.map(({ url }) => url), ...urls.slice(50)];
    saved = archive;
  }
  await site.close();
  const { pages } = await contentsOf(saved.path);
  expect(new Set(pages.map(({ title }) => title))).toEqual(new Set([...berths, 'notice.pdf']));
  expect((await verify(saved.path, { expect: saved.sha256 })).status).toBe(0);

  const seen = await replay(saved.path, site.url('/berth-50'), (page) => {
    if (!page.document.querySelector('h1')) return 'Not there yet';
    // The replay rewrites what its page fetches, so that the archive answers.
    const get = (path: string) => page.fetch(path).then((answer) => answer.text());
    page.asked ??= Promise.all(
      [...Array(50).keys()].map((berth) => get(`/berth-${berth + 1}`)).concat(get('/notice.pdf')),
    ).then((texts) => (page.texts = texts));
    return {
      text: page.document.body.innerText.trim(),
      picture: page.document.images[0].naturalWidth,
      berths: page.texts.slice(0, -1).map((html) => /At (\/berth-\d+)/.exec(html)?.[1]),
      pdf: page.texts.at(-1),
    };
  });
  await expect.poll(seen, PATIENTLY).toEqual({ text: 'At /berth-50', picture: 1, berths, pdf: String(notice) });
}, 600_000);
