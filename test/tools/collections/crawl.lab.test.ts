import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serving, SIZE } from '../downloads/file-site.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { drawn, pdf } from '../../documents/samples.js';
import { sends } from '../../harness/browsing.js';
import { useSharedServer } from '../../harness/shared-server.js';
import { type Pages, serveSite } from '../../harness/sites.js';

const server = useSharedServer();
const crawl = (input: object) => server.call('browser_crawl', { timeout: 100, ...input });
const links = (...paths: string[]) => paths.map((path) => `<p><a href="${path}">Page ${path}</a>`).join('');
const asPdf = (text: string) => sends(pdf([drawn(text)]), { 'Content-Type': 'application/pdf' });
const stored = (collection: string, folder: string) => readdirSync(join(server.outputDir, collection, folder));
const textsIn = (collection: string) =>
  stored(collection, 'pages').map((name) => readFileSync(join(server.outputDir, collection, 'pages', name), 'utf8'));

/** The pages may be changed while the site is served. */
async function siteOf(pages: Pages) {
  const site = await serveSite((request, response) => {
    const page = pages[request.url] ?? sends('No such page', {}, 404);
    (typeof page === 'string' ? sends(`<!doctype html>${page}`) : page)(request, response);
  });
  onTestFinished(site.close);
  const asked = () => site.requests.map(({ url }) => url).filter((url) => url !== '/robots.txt');
  return { ...site, asked };
}

/** A page that answers only once it is released. */
function heldPage(html: string) {
  let [arrive, release]: any[] = [];
  const arrived = new Promise((resolve) => (arrive = resolve));
  const released = new Promise((resolve) => (release = resolve));
  const handler = (request, response) => {
    arrive();
    void released.then(() => sends(html)(request, response));
  };
  return { handler, arrived, release };
}

describe('a first crawl', () => {
  it('saves each page and file below the start once, and says what failed and what it left out', async () => {
    const site = await siteOf({
      '/docs': sends('', { Location: '/docs/' }, 301),
      '/docs/': `<title>Docs</title>${links('a', 'old', 'missing', 'dues.pdf', '/about', 'mailto:clerk@pier.test')}`,
      '/docs/a': `<title>A</title>Ferry times ${links('/docs/', 'a#top', 'app')}`,
      '/docs/app': '<body><script>fetch("/data").then(r => r.text()).then(text => document.body.append(text))</script>',
      '/data': 'Fetched later',
      '/docs/old': sends('', { Location: '/docs/' }, 301),
      '/docs/dues.pdf': asPdf('Harbour dues rise'),
    });
    const reply = await crawl({ collection: 'first', urls: [site.url('/docs')] });
    expect(reply).toMatchObject({ state: 'done', pages: 3, files: 1, redirected: 1, left_out: { not_followed: 1 } });
    expect(reply.failures).toEqual([{ url: site.url('/docs/missing'), code: 'not_found', error: expect.any(String) }]);
    const once = ['/data', '/docs', '/docs/a', '/docs/app', '/docs/dues.pdf', '/docs/missing', '/docs/old'];
    expect(
      site
        .asked()
        .filter((url) => url !== '/docs/')
        .sort(),
    ).toEqual(once);
    expect(textsIn('first').join()).toMatch(/mailto:clerk@pier\.test[^]*Fetched later/);
    const [file] = stored('first', 'files');
    const read = await server.call('browser_read_document', { filename: `first/files/${file}` });
    expect(read.$text).toContain('Harbour dues rise');
    expect((await server.call('browser_downloads_list')).count).toBe(0);

    const before = site.requests.length;
    expect(await crawl({ collection: 'first' })).toEqual(reply);
    expect(await crawl({ collection: 'first', urls: [site.url('/docs')] })).toEqual(reply);
    expect(site.requests).toHaveLength(before);
    expect((await server.call('browser_crawl')).collections).toContainEqual(
      expect.objectContaining({ collection: 'first', state: 'done', pages: 3, files: 1, start: site.url('/docs') }),
    );
  });

  it('stops at max_pages and max_bytes, and goes on when they are raised', async () => {
    const big = sends(Buffer.alloc(200_000, 'dues '), { 'Content-Type': 'application/octet-stream' });
    const site = await siteOf({
      '/': links('/1', '/2', '/big.dat', '/3'),
      '/1': 'One',
      '/2': 'Two',
      '/3': 'Three',
      '/big.dat': big,
    });
    const cut = await crawl({ collection: 'limits', urls: [site.url()], max_pages: 2, max_bytes: 100_000 });
    expect(cut).toMatchObject({
      state: 'done',
      pages: 2,
      left_out: { max_pages: 3 },
      note: expect.stringContaining('max_pages'),
    });
    const small = await crawl({ collection: 'limits', max_pages: 10 });
    expect(small).toMatchObject({ pages: 4, files: 0, left_out_examples: { max_bytes: [site.url('/big.dat')] } });
    const whole = await crawl({ collection: 'limits', max_bytes: 1e6 });
    expect([whole.pages, whole.files, whole.left_out]).toEqual([4, 1, undefined]);
    expect(
      site
        .asked()
        .filter((url) => url !== '/big.dat')
        .sort(),
    ).toEqual(['/', '/1', '/2', '/3']);
  });

  it('follows only the pager with next, and only the entries of a sitemap with none', async () => {
    const post = (number: number, more = '') =>
      `<h1>Thread</h1><p>Post ${number} of this thread.${links('/profile')}${more}`;
    const pages: Pages = {
      '/t': post(1, '<p><a rel=next href="/t?page=2">Next</a>'),
      '/t?page=2': post(2),
      '/far': links('/profile'),
    };
    const site = await siteOf(pages);
    const entries = `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"><url><loc>${site.url('/far')}</loc></url></urlset>`;
    pages['/sitemap.xml'] = sends(entries, { 'Content-Type': 'application/xml' });
    pages['/feed'] = sends(
      `<rss version="2.0"><channel><title>News</title><item><title>Far</title><link>${site.url('/far')}</link></item></channel></rss>`,
      { 'Content-Type': 'application/rss+xml' },
    );
    expect(await crawl({ collection: 'pager', urls: [site.url('/t')], follow: 'next' })).toMatchObject({ pages: 2 });
    await crawl({ collection: 'sitemap', urls: [site.url('/sitemap.xml')], follow: 'none' });
    await crawl({ collection: 'feed', urls: [site.url('/feed')], follow: 'none' });
    expect(site.asked()).toEqual(['/t', '/t?page=2', '/sitemap.xml', '/far', '/feed', '/far']);
  });

  it('enters no other site by a redirect of the server or of a page', async () => {
    const other = await siteOf({ '/': 'Elsewhere' });
    const site = await siteOf({
      '/': links('/out', '/moved'),
      '/out': sends('', { Location: other.url() }, 302),
      '/moved': `We have moved<script>onload = () => location = ${JSON.stringify(other.url())}</script>`,
    });
    const reply = await crawl({ collection: 'inside', urls: [site.url()] });
    expect(reply).toMatchObject({ state: 'done', pages: 2, redirected: 1, left_out: { other_site: 1 } });
    expect(textsIn('inside').join()).toContain('We have moved');
    const { failures } = await crawl({ collection: 'led-away', urls: [site.url('/out')] });
    expect(failures).toMatchObject([{ code: 'other_site', error: expect.stringContaining(other.url()) }]);
    expect(other.requests).toEqual([]);
  });

  it('tells a search of a file that a redirect has put on another site, until that site is in urls', async () => {
    const store = await siteOf({ '/': 'A file server', '/dues.pdf': asPdf('Mooring') });
    const site = await siteOf({ '/': links('/get'), '/get': sends('', { Location: store.url('/dues.pdf') }, 302) });
    const search = () => server.call('browser_search', { in: 'elsewhere', query: 'mooring' });
    await crawl({ collection: 'elsewhere', urls: [site.url()] });
    expect(await search()).toMatchObject({
      total: 0,
      not_searched: [{ reason: 'redirected', count: 1, first: [site.url('/get')] }],
    });
    await crawl({ collection: 'elsewhere', urls: [store.url()] });
    const { total, not_searched } = await search();
    expect([total, not_searched]).toEqual([1, undefined]);
  });

  it('says that a page which is gone may only need the login that the crawl has lost', async () => {
    const pages: Pages = { '/': `${links('/members')}<a href="/logout">Log out</a>`, '/members': 'Dues' };
    const site = await siteOf(pages);
    await crawl({ collection: 'members', urls: [site.url()] });
    pages['/'] = links('/members');
    delete pages['/members'];
    const { $text } = await crawl({ collection: 'members', again: true });
    expect($text).toMatch(/⟦gone⟧ \S+\/members\s+status 404\. The earlier login was not seen/);
  });
});

describe('a crawl in the background', () => {
  it('runs on after its call, pauses at stop, and then loads nothing twice', async () => {
    const held = heldPage(`Late ${links('/last')}`);
    const site = await siteOf({ '/': links('/held'), '/held': held.handler, '/last': 'Last' });
    expect(await crawl({ collection: 'stopped', urls: [site.url()], timeout: 0.1 })).toMatchObject({
      state: 'running',
    });
    await held.arrived;
    const stopping = crawl({ collection: 'stopped', stop: true });
    await expect
      .poll(async () => (await server.call('browser_crawl')).collections)
      .toContainEqual(expect.objectContaining({ collection: 'stopped', reason: 'stopped' }));
    held.release();
    expect(await stopping).toMatchObject({ state: 'paused', reason: 'stopped', pages: 2, waiting: 1 });
    const done = await crawl({ collection: 'stopped' });
    expect([done.state, done.pages, done.note]).toEqual(['done', 3, undefined]);
    expect(site.asked()).toEqual(['/', '/held', '/last']);
  });

  it('goes on with a download from the byte at which it was paused', async () => {
    const answers = [serving({ cut: SIZE / 2, hang: true }), serving()];
    const site = await siteOf({ '/dump.bin': (request, response) => answers.shift()(request, response) });
    await crawl({ collection: 'resumed', urls: [site.url('/dump.bin')], timeout: 0.1 });
    await expect.poll(async () => (await server.call('browser_downloads_list')).downloads[0]?.size).toBeGreaterThan(0);
    expect(await crawl({ collection: 'resumed', stop: true })).toMatchObject({ state: 'paused', files: 0, waiting: 1 });
    expect(await crawl({ collection: 'resumed' })).toMatchObject({ state: 'done', files: 1, bytes: SIZE });
    expect(site.requests.map(({ headers }) => headers.range)).toEqual([
      undefined,
      expect.stringMatching(/^bytes=[1-9]/),
    ]);
  });

  it.each([
    ['/robots.txt', 'resting-robots'],
    ['/a', 'resting-page'],
  ])('pauses when %s asks for a long rest, and asks nothing more until then', async (path, collection) => {
    const site = await siteOf({ '/': links('/a'), [path]: sends('Later', { 'Retry-After': '9'.repeat(30) }, 429) });
    const paused = { state: 'paused', reason: 'rate_limited', pages: 1, waiting: 1 };
    expect(await crawl({ collection, urls: [site.url()] })).toMatchObject(paused);
    expect(await crawl({ collection })).toMatchObject(paused);
    expect(site.requests.filter(({ url }) => url === path)).toHaveLength(1);
  });

  it('pauses when robots.txt cannot be read, and goes on with ignore_robots', async () => {
    const site = await siteOf({ '/': links('/a'), '/a': 'Minutes', '/robots.txt': sends('Broken', {}, 500) });
    const paused = await crawl({ collection: 'no-robots', urls: [site.url()] });
    expect([paused.reason, site.asked()]).toEqual(['robots_unreadable', ['/']]);
    expect(await crawl({ collection: 'no-robots', ignore_robots: true })).toMatchObject({ state: 'done', pages: 2 });
  });

  it('pauses at a new identity, and says that going on links the two', async () => {
    const held = heldPage('Late');
    const site = await siteOf({ '/': links('/held'), '/held': held.handler });
    const waiting = crawl({ collection: 'identity', urls: [site.url()] });
    await held.arrived;
    const { notes } = await server.call('tor_new_identity', { wait: false });
    expect(notes.join()).toContain('Crawls that were paused: identity.');
    expect(await waiting).toMatchObject({ state: 'paused', reason: 'new_identity', pages: 1, waiting: 1 });
    held.release();
    expect(await crawl({ collection: 'identity' })).toMatchObject({
      state: 'done',
      pages: 2,
      note: expect.stringContaining('link the two'),
    });
  });
});

describe('again', () => {
  it('reports pages and files that were added, are gone or have changed, and no page that only failed', async () => {
    const pages: Pages = {
      '/': links('/price', '/closed', '/shaky', '/same', '/dues.pdf', '/same.pdf'),
      '/price': 'A berth costs 40 crowns',
      '/closed': 'The old pier',
      '/shaky': 'Tide tables',
      '/same': 'Opening hours',
      '/dues.pdf': asPdf('Dues are low'),
      '/same.pdf': asPdf('Bylaws'),
    };
    const site = await siteOf(pages);
    await crawl({ collection: 'watched', urls: [site.url()], max_pages: 7 });
    delete pages['/closed'];
    Object.assign(pages, {
      '/price': `A berth costs 55 crowns ${links('/new')}`,
      '/new': '<title>New pier</title>Open now',
      '/shaky': sends('Bad request', {}, 400),
      '/dues.pdf': asPdf('Dues are high'),
    });
    const reply = await crawl({ collection: 'watched', again: true });
    expect(reply).toMatchObject({ state: 'done', changes: { added: 1, gone: 1, changed: 2 }, failed: 1 });
    const entries = reply.$text.split(/\n(?=\S)/);
    expect(entries).toEqual([
      expect.stringMatching(/^⟦changed⟧ \S+\/price\n.*40.*55/s),
      expect.stringMatching(/^⟦gone⟧ \S+\/closed\n {2}status 404/),
      expect.stringMatching(/^⟦changed⟧ \S+\/dues\.pdf\n.*low.*high/s),
      expect.stringMatching(/^⟦added⟧ \S+\/new\n {2}New pier/),
    ]);
    expect(stored('watched', 'files')).toHaveLength(3);
    expect(textsIn('watched').join()).toMatch(/40 crowns/);
  });
});

it('sees a change of a page, or of its data, that the browser was told to cache', async () => {
  const cached = (body: string) => sends(body, { 'Cache-Control': 'max-age=3600' });
  const pages: Pages = {
    '/': cached(`Ferry at nine ${links('/app')}`),
    '/app': cached(
      '<body><script>fetch("/data").then(r => r.text()).then(text => document.body.append(text))</script>',
    ),
    '/data': cached('Pier open'),
  };
  const site = await siteOf(pages);
  await crawl({ collection: 'cached', urls: [site.url()] });
  Object.assign(pages, { '/': cached(`Ferry at noon ${links('/app')}`), '/data': cached('Pier closed') });
  expect((await crawl({ collection: 'cached', again: true })).$text).toMatch(/noon[^]*closed/);
});

it('saves a text that is too long for a page as a file, and lets no page redirect the load that comes after it', async () => {
  const log = `${'A line of the harbour log\n'.repeat(50_000)}The last line`;
  const signal = heldPage('No picture');
  const restless = `<script>onload = () => setTimeout(() => Object.assign(new Image(), { src: '/signal', onerror: () => location = '/' }))</script>`;
  const site = await siteOf({
    '/log.txt': sends(log, { 'Content-Type': 'text/plain' }),
    '/': `Start ${links('/first', '/log.txt')}`,
    '/first': `Page one ${links('/second')}${restless}`,
    '/signal': signal.handler,
    '/second': (request, response) => {
      signal.release();
      setTimeout(() => sends('Page two')(request, response), 500);
    },
  });
  expect(await crawl({ collection: 'odd', urls: [site.url()] })).toMatchObject({ state: 'done', pages: 3, files: 1 });
  expect(readFileSync(join(server.outputDir, 'odd', 'files', stored('odd', 'files')[0]), 'utf8')).toBe(log);
  expect(textsIn('odd').find((text) => text.includes('/second at'))).toContain('Page two');
});

it('saves a list of changes that is too long for the reply', async () => {
  const paths = Array.from({ length: 5 }, (_, index) => `/${index}-${'long-name-'.repeat(120)}`);
  const pages: Pages = { '/': 'Nothing yet', ...Object.fromEntries(paths.map((path) => [path, `Notice ${path[1]}`])) };
  await crawl({ collection: 'grown', urls: [(await siteOf(pages)).url()] });
  pages['/'] = links(...paths);
  const { changes, changes_file, $text } = await crawl({ collection: 'grown', again: true });
  expect([changes, $text]).toEqual([{ added: 5, gone: 0, changed: 1 }, expect.stringMatching(/⟦\d more⟧$/)]);
  const saved = await server.call('browser_read_document', { filename: changes_file });
  expect(saved.$text.match(/⟦added⟧/g)).toHaveLength(5);
});

describe('a call that cannot be carried out', () => {
  it.each([
    [{ collection: 'unknown' }, 'collection_not_found'],
    [{ urls: ['https://pier.test/'] }, 'invalid_argument'],
    [{ collection: '../up', urls: ['https://pier.test/'] }, 'invalid_argument'],
    [{ collection: 'downloads', urls: ['https://pier.test/'] }, 'path_not_allowed'],
    [{ collection: 'notes', urls: ['https://pier.test/'] }, 'path_not_allowed'],
    [{ collection: 'local', urls: ['data:,text'] }, 'url_not_allowed'],
    [{ collection: 'kept', urls: ['https://pier.test/'], archive: 'a.wacz' }, 'invalid_argument'],
    [{ collection: 'both', urls: ['https://pier.test/'], stop: true }, 'invalid_argument'],
  ])('is refused, and makes no folder: %j', async (input, code) => {
    mkdirSync(join(server.outputDir, 'notes'), { recursive: true });
    writeFileSync(join(server.outputDir, 'notes', 'own.txt'), 'Mine');
    const before = readdirSync(server.outputDir, { recursive: true });
    expect((await server.fail('browser_crawl', input)).code).toBe(code);
    expect(readdirSync(server.outputDir, { recursive: true })).toEqual(before);
  });
});
