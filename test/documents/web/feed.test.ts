import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';

const reader = useReader();
const read = (xml: string) => reader.whole(Buffer.from(xml));

describe('a saved feed', () => {
  it('has a line for each field, and no note', async () => {
    const { type, note, $text } =
      await read(`\n<?xml version="1.0"?>\r\n<rss xmlns:x="urn:x"><channel xml:base="https://pier.test/a/">
      <title>Ropes &amp; ch&#97;ins</title><x:berth free="a\n&lt;b"/><note>Due <b>now</b></note>
      <description><![CDATA[<p>See <a href="18">this</a> &amp; <s>that</s><p><img src="data:,A">]]></description></channel></rss>`);
    expect([type, note]).toEqual(['feed', undefined]);
    expect($text.split('\n')).toEqual([
      'rss',
      '  channel [@xml:base="https://pier.test/a/"]',
      '    title: Ropes & chains',
      '    x:berth [@free="a <b"]',
      '    note',
      '      Due',
      '      b: now',
      '    description: See [this](https://pier.test/a/18) & ~~that~~',
      '        [image: ]',
    ]);
  });

  it.each([
    ['<title>A&nbsp;B &copyright; ?a=1&copy=2</title>', 'title: A\u00a0B &copyright; ?a=1&copy=2'],
    ['<title>1 < 2</title>', 'title: 1 < 2'],
    ['<item><title>Fog</item><link>b</link>', 'item\n    title: Fog\n  link: b'],
    ['<link href=b></link>', 'link [@href="b"]'],
  ])('reads %s, and says that it is not well-formed', async (fields, lines) => {
    expect(await read(`<rss>${fields}</rss>`)).toMatchObject({
      $text: `rss\n  ${lines}`,
      note: expect.stringContaining('not well-formed'),
    });
  });

  it('leaves out the field in which the file is cut off', async () => {
    expect(await read('<urlset><url><loc>https://pier.test/17</loc></url><url><loc>https://pier.test/1')).toMatchObject(
      {
        $text: 'urlset\n  url\n    loc: https://pier.test/17\n  url',
        note: expect.stringContaining('entries may be missing'),
      },
    );
  });

  it('keeps what comes before a deep nest', async () => {
    const { $text, note } = await read(`<rss><title>Fog</title>${'<a>'.repeat(10_000)}`);
    expect([$text, note]).toEqual([expect.stringContaining('title: Fog'), expect.stringContaining('too deeply')]);
  });

  it('is read to the end of a sitemap of the largest size', async () => {
    const urls = Array.from({ length: 50_000 }, (_, index) => `<url><loc>https://pier.test/${index}</loc></url>`);
    const { $text } = await reader.read(Buffer.from(`<urlset>${urls.join('')}</urlset>`), { offset: 1_930_000 });
    expect($text).toMatch(/loc: https:\/\/pier.test\/49999$/);
  });
});
