import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import { encode } from '../../documents/samples.js';

const [RSS, ATOM] = ['application/rss+xml', 'application/atom+xml'];
const XML = '<?xml version="1.0" encoding="utf-8"?>';
const [FIRST, SECOND] = ['https://pier.test/a/17', 'https://pier.test/a/18'];
const typed = (type: string, body: string | Buffer) => sends(body, { 'Content-Type': type });
const rss = (items: string, head = XML) => `${head}<rss><channel><title>Pier news</title>${items}</channel></rss>`;
const item = (title: string, link: string) => `<item><title>${title}</title><link>${link}</link></item>`;
const sitemap = (head = '') =>
  `${XML}${head}<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"><url><loc>${FIRST}</loc></url><url><loc>${SECOND}</loc></url></urlset>`;

const UNESCAPED = rss(item('Winter&nbsp;timetable', FIRST) + item('Ropes & chains', SECOND));
const LATE = `\n${rss(item('Fog', FIRST) + item('Ice', SECOND))}`;
const GUIDS = rss(
  `<item><title>Fog</title><guid>${FIRST}</guid></item><item><guid isPermaLink="true">${SECOND}</guid></item>` +
    '<item><guid isPermaLink="false">https://pier.test/?p=19</guid></item><item><guid>note-20</guid></item>',
);
const ENTRIES =
  `${XML}<feed xmlns="http://www.w3.org/2005/Atom" xml:base="https://pier.test/"><entry xml:base="a/">` +
  '<title type="html">Ropes &amp;amp; &lt;em&gt;chains&lt;/em&gt;</title><link href="17"/>' +
  '<content type="html">See the &lt;a href="18"&gt;gangway&lt;/a&gt;.</content></entry>' +
  '<entry><title>Why a &lt;b&gt; tag?</title><link href="a/18"/></entry></feed>';
const STYLE_SHEET =
  '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">' +
  '<xsl:template match="/"><html><body><h1>Map of the site</h1></body></html></xsl:template></xsl:stylesheet>';
const STYLED = '<?xml-stylesheet type="text/xsl" href="/map.xsl"?>';
const RUSSIAN = 'Расписание паромов на зиму';
const EXTENDED = [
  ['reads the Korean letters that Windows added to EUC-KR', 'euc-kr', '8c63bee7b2e120b1b9bcf6', '똠양꿍 국수'],
  ['reads the Hong Kong characters that extend Big5', 'big5', 'b260a4f496f520abce9068', '深水埗 屋邨'],
];
const savedAndShown = (name: string, type: string, xml: string) => ({
  [`/saved/${name}`]: typed(type, xml),
  [`/shown/${name}`]: typed('text/xml', xml),
});
let answersOnce = 0;

const { server, site } = useBrowsing({
  ...savedAndShown('unescaped', RSS, UNESCAPED),
  ...savedAndShown('late', RSS, LATE),
  ...savedAndShown('guids', RSS, GUIDS),
  ...savedAndShown('entries', ATOM, ENTRIES),
  '/once': (request, response) => (answersOnce++ ? sends('', {}, 404) : typed('text/xml', LATE))(request, response),
  '/sitemap.txt.gz': typed('application/gzip', gzipSync(`${FIRST}\n${SECOND}\n`)),
  '/maps/posts-1.xml.gz': typed('application/gzip', gzipSync(sitemap())),
  '/styled-map.xml': typed('application/xml', sitemap(STYLED)),
  '/styled-page.xml': typed('application/xml', `${XML}${STYLED}<book/>`),
  '/map.xsl': typed('text/xsl', STYLE_SHEET),
  '/koi8.rss': typed(RSS, encode(rss(item('Паром', FIRST), ''), 'koi8-r')),
  '/utf8.txt': typed('text/plain', `17;${RUSSIAN} à\n`),
  '/legacy.txt': typed('text/plain', encode(RUSSIAN, 'windows-1251')),
  ...Object.fromEntries(
    EXTENDED.flatMap(([, charset, hex]) => [
      [`/shown/${charset}`, typed(`text/plain; charset=${charset}`, Buffer.from(hex, 'hex'))],
      [
        `/saved/${charset}`,
        sends(Buffer.from(hex, 'hex'), {
          'Content-Type': `text/csv; charset=${charset}`,
          'Content-Disposition': 'attachment',
        }),
      ],
    ]),
  ),
});

async function read(path: string, format = 'text') {
  const { results, $text } = await server.call('browser_read_urls', { urls: [site.url(path)], format });
  return { ...results[0], text: $text?.replace(/<\/?untrusted.*>/g, '').trim() };
}

describe.each(['saved', 'shown'])('a feed that is %s', (way) => {
  it('is read despite an HTML entity, with a note that it is not well-formed', async () => {
    expect(await read(`/${way}/unescaped`, 'links')).toMatchObject({
      text: `${FIRST} Winter timetable\n${SECOND} Ropes & chains`,
      note: expect.stringContaining('not well-formed'),
    });
  });

  it('is read though it begins with a blank line', async () => {
    const expected = { title: 'Pier news', text: `${FIRST} Fog\n${SECOND} Ice` };
    expect(await read(`/${way}/late`, 'links')).toMatchObject(expected);
  });

  it("gives an item's guid as its link", async () => {
    expect((await read(`/${way}/guids`, 'links')).text).toBe(`${FIRST} Fog\n${SECOND}`);
  });

  it("has absolute links in its entries' text", async () => {
    expect((await read(`/${way}/entries`, 'markdown')).text).toContain(`See the [gangway](${SECOND}).`);
  });

  it('gives titles with HTML as plain text', async () => {
    expect((await read(`/${way}/entries`, 'links')).text).toBe(`${FIRST} Ropes & chains\n${SECOND} Why a <b> tag?`);
  });
});

describe('sitemaps', () => {
  it.each([
    ['reads a gzipped sitemap in plain text', '/sitemap.txt.gz'],
    ['reads a gzipped sitemap under any name', '/maps/posts-1.xml.gz'],
    ['reads a sitemap that has an XSL style sheet', '/styled-map.xml'],
  ])('%s', async (_, path) => {
    expect((await read(path, 'links')).text).toBe(`${FIRST}\n${SECOND}`);
  });
});

describe('XML whose fields the browser does not show', () => {
  it('is read as it is styled if it is no feed, and names the file that was saved', async () => {
    expect(await read('/styled-page.xml')).toMatchObject({
      text: 'Map of the site',
      downloads: [{ name: 'styled-page.xml', state: 'complete' }],
    });
  });

  it('says when its source cannot be had', async () => {
    expect((await read('/once', 'links')).note).toMatch(/only what the browser shows/);
  });
});

describe('charsets', () => {
  it("says when a feed's charset is a guess", async () => {
    expect((await read('/koi8.rss')).note).toMatch(/is a guess/);
  });

  it('reads undeclared plain text as UTF-8 if it is that, and otherwise names its guess', async () => {
    expect((await read('/utf8.txt')).text).toBe(`17;${RUSSIAN} à`);
    expect(await read('/legacy.txt')).toMatchObject({ text: RUSSIAN, note: expect.stringMatching(/1251 is a guess/) });
  });

  it.each(EXTENDED)('%s', async (_, charset, _hex, words) => {
    for (const way of ['shown', 'saved']) {
      const { text, note } = await read(`/${way}/${charset}`);
      expect([text, note]).toEqual([words, undefined]);
    }
  });
});
