import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { readPng } from '../../harness/pixels.js';
import { drawn, encode, LOCKED_PDF, pdf } from '../../documents/samples.js';

const RUSSIAN = 'Расписание паромов';
const typed = (type: string, body: string | Buffer, name?: string) =>
  sends(body, { 'Content-Type': type, ...(name && { 'Content-Disposition': `attachment; filename=${name}` }) });
const legacyPage = (text: string, charset: string) =>
  typed('text/html', encode(`<!doctype html><meta charset=${charset}><h1>${text}</h1>`, charset));
const LOG = Array.from({ length: 8 }, (_, page) => `Entry of page ${page + 1} in the harbour log\n`.repeat(50));
const JAPANESE_FONT =
  '/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/90ms-RKSJ-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType0' +
  '/BaseFont/HeiseiMin-W3/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>' +
  '/FontDescriptor<</Type/FontDescriptor/FontName/HeiseiMin-W3/Flags 6>>>>]';
const RSS =
  '<?xml version="1.0"?><rss version="2.0"><channel><title>Pier news</title>' +
  '<item><title>Winter timetable</title><link>https://pier.test/a/17</link>' +
  '<description><![CDATA[<p>Now <del>90</del>60</p><img src="/tracker" alt="Boat">]]></description></item>' +
  '<item><title>New gangway</title><link>https://pier.test/a/18</link></item></channel></rss>';
const ATOM =
  '<feed xmlns="http://www.w3.org/2005/Atom" xml:base="https://pier.test/b/"><entry><title>Fog</title><link href="19"/>' +
  '<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">No <b>boats</b></div></content></entry></feed>';
const SITEMAP = `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${Array.from(
  { length: 400 },
  (_, index) => `<url><loc>https://pier.test/${index}</loc><lastmod>2024-01-02</lastmod></url>`,
).join('')}</urlset>`;
const square = (colour: string) =>
  typed(
    'image/svg+xml',
    `<svg xmlns="http://www.w3.org/2000/svg"><rect width="50" height="50" fill="${colour}"/></svg>`,
  );

const PAGES = {
  '/notice.pdf': typed('application/pdf', pdf([drawn('Harbour dues rise to 417 crowns')])),
  '/log': typed('application/pdf', pdf(LOG.map(drawn))),
  '/locked.pdf': typed('application/pdf', LOCKED_PDF),
  '/ja.pdf': typed(
    'application/pdf',
    pdf([`BT /F1 9 Tf 50 700 Td <${encode('時刻表', 'shift_jis').toString('hex')}> Tj ET`], { font: JAPANESE_FONT }),
  ),
  '/feed.xml': typed('text/xml', RSS),
  '/rss': typed('application/rss+xml', RSS),
  '/atom': typed('application/xml', ATOM),
  '/atom-typed': typed('application/atom+xml', ATOM),
  '/sitemap.xml': typed('application/xml', SITEMAP),
  '/sitemap.xml.gz': typed('application/gzip', gzipSync(SITEMAP)),
  '/ru.rss': typed('application/rss+xml; charset=koi8-r', encode(`\n${RSS.replace('Pier news', RUSSIAN)}`, 'koi8-r')),
  '/broken.rss': typed('application/rss+xml', '<rss><title>Tom & Jerry</title></rss>'),
  '/styled.xml': typed('text/xml', `<?xml-stylesheet type="text/xsl" href="/missing.xsl"?>${ATOM}`),
  '/broken.xml': typed('text/xml', '<a><b>Tom & Jerry</b></a>'),
  '/ru': legacyPage(RUSSIAN, 'windows-1251'),
  '/ja': legacyPage('渡し船の時刻表', 'shift_jis'),
  '/undeclared': sends(`<!doctype html><h1>${RUSSIAN}</h1><img src=/red.svg>`),
  '/t.csv': typed('text/csv; charset=windows-1251', encode(`id;name\n1;${RUSSIAN}\n`, 'windows-1251'), 'ferries.csv'),
  '/red.svg': square('#dc0000'),
  '/blue.svg': square('#0000dc'),
};

const { server, site, show, evaluate } = useBrowsing(PAGES);
const go = (path: string) => server.call('browser_navigate', { url: site.url(path) });
const read = (filename: string, more = {}) => server.call('browser_output_read', { filename, ...more });

describe('PDFs', () => {
  it('gives the text of one that a navigation opened', async () => {
    const reply = await go('/notice.pdf');
    expect(reply.pdf).toEqual({ name: 'notice.pdf', pages: 1 });
    expect(reply.$text).toBe('[Page 1 of 1]\nHarbour dues rise to 417 crowns');
    expect((await read('notice.pdf')).text).toBe(`${reply.$text}\n`);
  });

  it('gives the start of one that a click opened, and reads on from there', async () => {
    await show('<a href=/log>Log</a>');
    const { pdf: opened, $text } = await server.call('browser_click', { target: 'a' });
    const rest = await read(opened.name, { offset: opened.next_offset });
    expect(`${$text}\n${rest.text}`).toBe(LOG.map((text, page) => `[Page ${page + 1} of 8]\n${text}`).join('\n'));
  });

  it('says in the report that one is encrypted', async () => {
    expect((await go('/locked.pdf')).pdf.note).toMatch(/encrypted/);
  });

  it("reads CJK text with the browser's character maps", async () => {
    expect((await go('/ja.pdf')).$text).toContain('時刻表');
  });
});

describe('XML', () => {
  it("gives a feed's fields to every reader, and loads nothing that they name", async () => {
    expect((await go('/feed.xml')).$text).toContain(
      '<item>\n      <title> "Winter timetable"\n      <link> "https://pier.test/a/17"',
    );
    const { $text } = await server.call('browser_extract_text');
    expect($text).toMatch(/^ +title: New gangway\n +link: https:\/\/pier.test\/a\/18$/m);
    expect($text).toMatch(/description: Now ~~90~~60\s+\[image: Boat\]/);
    expect((await server.call('browser_extract_readable')).title).toBe('Pier news');
    expect((await server.call('browser_page_source')).source).toContain('<title>Winter timetable');
    await server.call('browser_wait_for', { text: 'New gangway' });
    expect(site.requests.map(({ url }) => url)).not.toContain('/tracker');
  });

  it.each([
    ['/feed.xml', 'Winter timetable', 'https://pier.test/a/17'],
    ['/atom', 'Fog', 'https://pier.test/b/19'],
  ])('reads the fields and links of %s', async (path, text, href) => {
    expect((await go(path)).$text).toContain(`<title> "${text}"`);
    expect((await server.call('browser_extract_links')).links[0]).toMatchObject({ text, href });
  });

  it.each([
    ['/rss', 'description: Now ~~90~~60', 'https://pier.test/a/17 Winter timetable'],
    ['/ru.rss', `title: ${RUSSIAN}`, 'https://pier.test/a/18 New gangway'],
    ['/atom-typed', 'content [@type="xhtml"]: No boats', 'https://pier.test/b/19 Fog'],
    ['/sitemap.xml.gz', 'loc: https://pier.test/0', 'https://pier.test/399'],
  ])('reads %s, which the browser saves', async (path, field, link) => {
    const { feed, downloads, $text } = await go(path);
    expect([feed.name, $text]).toEqual([downloads[0].name, expect.stringContaining(field)]);
    expect(feed.note).toEqual(path.endsWith('.gz') ? expect.stringContaining('its start') : undefined);
    expect((await server.call('browser_read_urls', { urls: [site.url(path)], format: 'links' })).$text).toContain(link);
    expect(site.requests.map(({ url }) => url)).not.toContain('/tracker');
  });

  it('pages through a sitemap', async () => {
    const { snapshot_offset: offset } = await go('/sitemap.xml');
    expect((await server.call('browser_snapshot', { offset })).$text).toContain('<loc> "https://pier.test/399"');
  });

  it('says that shown XML is not well-formed', async () => {
    expect((await go('/broken.xml')).$text).toMatch(/not well-formed/);
  });

  it('reads a saved feed that is not well-formed, and says so', async () => {
    const { feed, $text } = await go('/broken.rss');
    expect([feed.note, $text]).toEqual([expect.stringMatching(/not well-formed/), 'rss\n  title: Tom & Jerry']);
  });
});

describe('charsets', () => {
  it.each([
    ['/ru', RUSSIAN],
    ['/ja', '渡し船の時刻表'],
    ['/undeclared', RUSSIAN],
  ])('saves the source of %s so that it opens with the same text', async (page, text) => {
    await go(page);
    const { path, note } = await server.call('browser_page_source', { filename: `${page.slice(1)}.html` });
    expect(note).toEqual(page === '/undeclared' ? expect.stringContaining('(1) are not in the file') : undefined);
    expect((await server.call('browser_navigate', { url: `file://${path}` })).$text).toContain(text);
  });

  it('reads a downloaded CSV in its charset, also after it is moved', async () => {
    const expected = { text: `id;name\n1;${RUSSIAN}\n`, encoding: 'windows-1251', truncated: false };
    for (const filename of [undefined, 'moved.dat']) {
      const [{ name }] = (await go('/t.csv')).downloads;
      const { path, bytes } = await server.call('browser_download_save', { name, filename });
      expect(await read(filename ?? name)).toEqual({ path, bytes, ...expected });
    }
    expect((await server.call('browser_read_urls', { urls: [site.url('/t.csv')] })).$text).toContain(expected.text);
  });
});

describe('a full-page screenshot', () => {
  const shoot = () => server.call('browser_take_screenshot', { full_page: true });
  const gap = '<div style="height:3000px"></div>';

  it('names the pane that it cuts, by a ref that can be scrolled', async () => {
    await show(
      `<style>html,body{height:100%;margin:0;overflow:hidden}</style><div style="height:100%;overflow:auto">${gap}</div>`,
    );
    const [, target] = /Panes that scroll by themselves are cut: (e\d+) \(\d+ of 3000 px high\)/.exec(
      (await shoot()).note,
    )!;
    expect((await server.call('browser_scroll', { target, delta_y: 500 })).scrollY).toBe(500);
  });

  it('has lazy images, and leaves the page where it was', async () => {
    await show(`${gap}<img loading=lazy src=/red.svg?lazy width=50 height=50>${gap}<img id=late data-src=/blue.svg width=50 height=50>
      <script>new IntersectionObserver(([seen]) => seen.isIntersecting && (late.src = late.dataset.src)).observe(late); scrollTo(0, 70)</script>`);
    const { path, note } = await shoot();
    const picture = readPng(readFileSync(path, 'base64'));
    expect([picture.boxOf(0xdc0000)?.width, picture.boxOf(0x0000dc)?.width]).toEqual([50, 50]);
    expect(note).not.toMatch(/missing|cut/);
    expect(await evaluate('scrollY')).toBe(70);
  });

  it('says which images, frames and parts it lacks', async () => {
    await show(`<iframe srcdoc='${gap}'></iframe><iframe srcdoc=Short></iframe><img data-src=/blue.svg width=50 height=50>
      ${gap}${gap}<section style="content-visibility:auto"><p>Far down</section>`);
    expect((await shoot()).note).toMatch(/are missing: 1\. Frames .* cut: 1\. Parts .* blank: 1\./);
  });
});

describe('at Safest', () => {
  const safest = useServer({ args: ['--security-level', 'safest'] });

  it('reads a feed and a PDF, and takes a whole page', async () => {
    const open = (url: string) => safest.call('browser_navigate', { url });
    expect((await open(site.url('/feed.xml'))).$text).toContain('"Now ~~90~~60');
    expect((await open(site.url('/rss'))).$text).toContain('Now ~~90~~60');
    const styled = await safest.call('browser_read_urls', { urls: [site.url('/styled.xml')], format: 'links' });
    expect(styled.$text).toContain('https://pier.test/b/19 Fog');
    expect((await open(site.url('/notice.pdf'))).$text).toContain('417 crowns');
    await open(site.page('<!doctype html><img data-src=/blue.svg width=50 height=50>'));
    expect((await safest.call('browser_take_screenshot', { full_page: true })).note).toMatch(/missing: 1/);
  });
});
