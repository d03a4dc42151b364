import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { useSharedServer } from '../../harness/shared-server.js';
import { crawledSite, link } from './crawled-site.js';

const server = useSharedServer();
/** Each links only to the next, so that a trap on the first page has a head start on the last. */
const REAL = ['/', '/anchor', '/buoy', '/cove', '/dune'];
const TIGHT = REAL.length + 3;

function realPage(path: string, suffix = ''): string | undefined {
  const index = REAL.indexOf(path);
  if (index === -1) return undefined;
  return `<p>Story of ${['the quay', 'iron', 'bells', 'smugglers', 'sand'][index]}.<p>${link((REAL[index + 1] ?? '/') + suffix)}`;
}
const realOnes = (asked: string[]) => asked.map((url) => url.split('?')[0]).filter((path) => REAL.includes(path));

function calendar({ pathname, searchParams }: URL): string {
  const month = new Date(`${searchParams.get('month') ?? '2030-01'}-01`);
  const linkTo = (step: number) =>
    link(
      `/events?month=${new Date(Date.UTC(month.getUTCFullYear(), month.getUTCMonth() + step)).toISOString().slice(0, 7)}`,
    );
  const heading = `<h1>No events in ${month.toLocaleString('en', { month: 'long', year: 'numeric', timeZone: 'UTC' })}</h1>`;
  return (realPage(pathname) ?? heading) + [-12, -1, 1, 12].map(linkTo).join('');
}

it('collects the real pages before those of a calendar, and ends the calendar by itself', async () => {
  const { crawl, goOn, asked } = await crawledSite(server, calendar);
  await crawl({ max_pages: TIGHT });
  expect(realOnes(asked())).toEqual(REAL);

  const reply = await goOn({ max_pages: 5000 });
  expect(reply).toMatchObject({ state: 'done', left_out: { trap: expect.any(Number) } });
  expect(reply.left_out_examples.trap[0]).toContain('/events?month=');
  expect(reply.pages).toBeLessThan(50);
});

it('loads each page once although every link has a new session id', async () => {
  const { crawl, asked } = await crawledSite(server, ({ pathname }) => {
    const session = `?sid=${randomBytes(16).toString('hex')}`;
    return realPage(pathname, session) + link(`/${session}`) + link(pathname + session);
  });
  expect(await crawl({ max_pages: TIGHT })).toMatchObject({ state: 'done', pages: REAL.length });
  expect(realOnes(asked())).toEqual(REAL);
});

it('stops a path that grows by a link without its scheme', async () => {
  const { crawl, asked } = await crawledSite(
    server,
    ({ pathname }) => (realPage(pathname) ?? '<p>Welcome') + link('www.partner.example/offer'),
  );
  expect(await crawl({ max_pages: TIGHT })).toMatchObject({ state: 'done', left_out: { trap: 1 } });
  expect(realOnes(asked())).toEqual(REAL);
});

it('sees through a query that the site escapes again on each page', async () => {
  const { crawl, asked } = await crawledSite(server, ({ pathname, search }) => {
    const again = (search || '?a=1&b=2').replaceAll('%', '%25').replace('&', '&amp;amp%3B');
    return (realPage(pathname) ?? '<p>A list') + link(`/list${again}`);
  });
  expect(await crawl({ max_pages: TIGHT })).toMatchObject({ state: 'done', pages: REAL.length + 1 });
  expect(realOnes(asked())).toEqual(REAL);
});

it('collects each view of a site with routes in its fragments, and no place within a page', async () => {
  const views = { '#/tides': 'Springtide', '#!/ferries': 'Catamaran' };
  const { crawl, stored } = await crawledSite(
    server,
    () => `<main></main>${[...Object.keys(views), '#top'].map((href) => link(href)).join('')}
      <script>document.querySelector('main').textContent = ${JSON.stringify(views)}[location.hash] ?? 'Home'</script>`,
  );
  expect(await crawl()).toMatchObject({ state: 'done', pages: 3 });
  for (const word of ['Home', ...Object.values(views)]) expect(stored()).toContain(word);
});

it('loads a list in one order only', async () => {
  const { crawl, asked } = await crawledSite(server, ({ pathname, searchParams }) => {
    const page = Number(searchParams.get('page') ?? 1);
    const here = page > 1 ? `/list?page=${page}&` : '/list?';
    const sorting = ['sort=name', 'sort=date&order=desc', 'C=M;O=A'].map((order) => link(here + order)).join('');
    if (pathname !== '/list') return realPage(pathname) + link('/list');
    return `<p>${['Ash', 'Elm', 'Oak'][page - 1]}<p>${sorting}${page < 3 ? link(`/list?page=${page + 1}`) : ''}`;
  });
  await crawl({ max_pages: TIGHT });
  expect(asked().sort()).toEqual([...REAL, '/list', '/list?page=2', '/list?page=3'].sort());
});
