import { describe, expect, it } from 'vitest';
import { sends, useBrowsing, useSite } from '../../harness/browsing.js';
import { ETHEREUM, keyBlock, MONERO, ONION, OTHER_ONION, P2PKH, P2SH, SEGWIT } from '../../identifiers/samples.js';
import { crawledSite } from '../collections/crawled-site.js';

describe('browser_extract_identifiers, in a page', () => {
  const { server, site, show } = useBrowsing({
    '/no-scripts': sends(`<noscript><p>${P2PKH}</p></noscript><!-- ${P2SH} -->`, {
      'Content-Security-Policy': 'sandbox',
    }),
  });
  const other = useSite({
    '/refusing': sends('refused@example.org', { 'X-Frame-Options': 'DENY' }),
    '/shown': '<p>framed@example.org',
    '/undisplayed': '<p>und<b>is</b>played@example.org',
  });
  const extract = (input = {}) => server.call('browser_extract_identifiers', input);
  const wheres = ({ identifiers }: any) =>
    Object.fromEntries(
      identifiers.map(({ value, where }) => [value.replace('@example.org', ''), Object.keys(where).join()]),
    );

  it('looks everywhere but in passwords, and says what a person would not see', async () => {
    const { block, fingerprint } = await keyBlock();
    await show(`<title>title@example.org</title><style>.css::after { content: '@example.org' }</style>
      <p>sp<b>l</b>it<span hidden>REMOVE</span>&#64;exam<wbr>ple.org<p class=css>drawn</p>
      <p><bdo dir=rtl>gro.elpmaxe@denrut</bdo><table><td>Cell<td>cell@example.org</table>
      <p><a href="mailto:to@example.org?cc=cc%40example.org">Write</a><a href="/next">Next</a>
      <a href="http://${ONION}/">${OTHER_ONION}</a> <span data-cfemail="422627312902276c2d3025">[protected]</span>
      <p><input value="${SEGWIT}"><input type=hidden value="${P2SH}"><input type=password value="password@example.org">
      <button data-clipboard-text="${MONERO}">Copy</button>
      <details><summary>More</summary>${ETHEREUM}<pre>${block}</pre></details>
      <p hidden>${P2PKH}<p style="opacity: 0">faded@example.org<p style="color: white">white@example.org</p>
      <template>template@example.org</template><!-- comment@example.org --><div><canvas></canvas></div>
      <x-card><template shadowrootmode=closed>shadow@example.org <slot></slot></template>slotted@example.org</x-card>
      <input id=typed><script>typed.value = 'typed' + '@example.org'; // script@example.org</script>
      <iframe src="${other.url('/shown')}"></iframe><iframe hidden src="${other.url('/undisplayed')}"></iframe>
      <iframe src="${other.url('/refusing')}"></iframe>`);
    const reply = await extract();
    expect(wheres(reply)).toEqual({
      ...{
        split: 'text',
        drawn: 'text',
        turned: 'text',
        cell: 'text',
        shadow: 'text',
        slotted: 'text',
        framed: 'text',
      },
      ...{ title: 'title', to: 'link', cc: 'link', typed: 'field', comment: 'comment', script: 'script' },
      ...{ faded: 'hidden', white: 'hidden', template: 'hidden', undisplayed: 'hidden', 'desk@e.org': 'attribute' },
      ...{ [ONION]: 'link', [OTHER_ONION]: 'text', [SEGWIT]: 'field', [P2SH]: 'hidden_field', [P2PKH]: 'hidden' },
      ...{ [MONERO]: 'attribute', [ETHEREUM]: 'collapsed', [fingerprint]: 'collapsed' },
    });
    const item = (start: string) => reply.identifiers.find(({ value }) => value.startsWith(start));
    expect(item(ONION)).toMatchObject({ seen: false, remarks: [`the target of a link that shows ${OTHER_ONION}`] });
    expect(item('framed')).toMatchObject({
      seen: true,
      places: [{ url: other.url('/shown'), frame: expect.stringMatching(/^e\d+$/) }],
    });
    expect(reply.frames_left_out).toEqual([{ ref: expect.any(String), reason: 'failed to load' }]);
    expect(reply.note).toMatch(/Pictures \(1\) were not read/);
    expect(reply.$text).toContain('Cell cell@example.org');
  });

  it('takes XMPP from a link, or from the label of a cell or field', async () => {
    await show(`<p><a href="xmpp:a@example.org">a@example.org</a><dl><dt>Jabber<dd>b@example.org<dt>Press<dd>c@example.org</dl>
      <label>JID <input value="d@example.org"></label>`);
    expect(wheres(await extract({ kinds: ['xmpp'] }))).toEqual({ a: 'link,text', b: 'text', d: 'field' });
    expect(wheres(await extract({ kinds: ['email'] }))).toEqual({ c: 'text' });
  });

  it('says that it has cut a huge page, and does not cut an address in two', async () => {
    await show(`<script>document.append(new Comment('${P2SH}'.padEnd(11_999_800) + '${SEGWIT} '.repeat(9)))</script>`);
    const reply = await extract({ kinds: ['bitcoin'] });
    expect(Object.keys(wheres(reply))).toEqual([P2SH, SEGWIT]);
    expect(reply.note).toMatch(/first 12 million characters/);
  });

  it('works where scripts are off', async () => {
    await server.call('browser_navigate', { url: site.url('/no-scripts') });
    expect(wheres(await extract())).toEqual({ [P2PKH]: expect.any(String), [P2SH]: 'comment' });
  });

  it('finds in crawled pages what it finds in an open one', async () => {
    const { crawl, site } = await crawledSite(
      server,
      () => `<p>front_desk@example.org <a href="mailto:tips@example.org">Tips</a> <a href="/">Home</a>
        <a href="/?pay=${P2PKH}">Pay</a> <a href="/">${ONION}</a> <a href="http://${OTHER_ONION}/">Mirror</a>
        <p style="opacity: 0">${SEGWIT}</p><details><summary>More</summary>${MONERO}</details>
        <input readonly value="${P2SH}"><textarea>area@example.org</textarea><p hidden>gone@example.org</p>
        <button data-copy="${ETHEREUM}">Copy</button><!-- comment@example.org -->`,
    );
    const { collection } = await crawl({ follow: 'none' });
    const reply = await extract({ in: collection });
    const { hostname } = new URL(site.url());
    expect(wheres(reply)).toEqual({
      ...{ front_desk: 'text', tips: 'link', [P2PKH]: 'link', [SEGWIT]: 'hidden', [MONERO]: 'collapsed' },
      ...{ [ONION]: 'text', [OTHER_ONION]: 'link' },
      ...{ [P2SH]: 'field', area: 'text', gone: 'hidden', [ETHEREUM]: 'attribute', comment: 'comment' },
    });
    expect(reply.identifiers.map(({ count }) => count)).toEqual(reply.identifiers.map(() => 1));
    expect(reply.identifiers.find(({ value }) => value === ONION)).toMatchObject({
      count: 1,
      remarks: [`the text of a link that leads to ${hostname}`],
      places: [{ url: site.url(), filename: expect.stringMatching(/pages\/.*\.txt$/) }],
    });
    expect([reply.not_searched, reply.note]).toEqual([undefined, expect.stringContaining('pictures in pages')]);
  });

  it('gives the wallet that a button held at the last visit, though the text of its page has not changed', async () => {
    let wallet = P2PKH;
    const { crawl, goOn } = await crawledSite(server, () => `Pay here <button data-copy="${wallet}">Copy</button>`);
    const { collection } = await crawl();
    wallet = P2SH;
    await goOn({ again: true });
    expect(wheres(await extract({ in: collection }))).toEqual({ [P2SH]: 'attribute' });
  });
});
