import { createHash, X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { LARGEST_RECORDED_BODY } from '../../../src/extension/recording.js';
import { ONION_ADDRESS } from '../../../src/lab/network/topology.js';
import { contentsOf } from '../../archive/contents.js';
import { verify } from '../../cli/verify/verify.js';
import { useServer } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { eventually, relayAt } from '../../harness/own-tor.js';
import { useScratch } from '../../harness/scratch.js';
import { steer } from '../../harness/steering.js';
import { drawn, pdf } from '../../documents/samples.js';
import { PIXEL, redirectsTo, rigFor, sends } from '../helper-extension/rig.js';
import { HARBOUR, PARTS, SCRIPT } from './harbour.js';

const SECRET = 'tide-table-4417';
const NOTICE = Buffer.from(pdf([drawn('Dues rise to 417 crowns')]));
const { save } = useScratch();
const server = useServer({
  args: ['--caps', 'archive,helper-extension', '--secrets', save('secrets.env', `PIN=${SECRET}\n`)],
});
const { site, open, run, route } = rigFor(server);

async function archive(input: object = {}) {
  const reply = await server.call('browser_archive_page', input);
  return { reply, ...(await contentsOf(reply.path)) };
}

async function visit(url: string, text = 'High water') {
  await open(url);
  await server.call('browser_wait_for', { text });
  await expect.poll(() => run('return [...document.images].every((image) => image.complete)')).toBe(true);
}

describe('what an archive holds', () => {
  it('has each response as it came, the evidence around it, and asks the site for nothing', async () => {
    const harbour = await site(HARBOUR);
    await visit(harbour.url('/old'));
    const { reply, paths, at, facts, pages, text, files, everything } = await archive({
      filename: 'harbour',
      note: 'Seen first',
    });

    expect(paths).toEqual([...PARTS, '/old'].sort());
    expect(harbour.requests.map(({ url }) => url).sort()).toEqual(paths);
    expect(reply).toMatchObject({
      path: join(server.outputDir, 'harbour.wacz'),
      title: 'Harbour',
      pages: 1,
      missing: [],
    });
    expect(reply.sha256).toBe(createHash('sha256').update(readFileSync(reply.path)).digest('hex'));
    expect(statSync(reply.path).mode & 0o777).toBe(0o600);
    expect(at('/old')).toMatchObject({ status: 302, headers: expect.stringContaining('Location: /\r\n') });
    expect(at('/flag.png').body).toEqual(PIXEL);
    expect(String(at('/app.js').body)).toBe(SCRIPT);
    expect(at('/app.js').headers).toMatch(/^X-Orig-Content-Encoding: gzip/m);
    expect(pages).toMatchObject([{ url: harbour.url('/'), title: 'Harbour' }]);
    expect(text('evidence/0001-text.txt')).toMatch(/Wren and Mérlin/);
    expect(text('evidence/0001-text.txt').match(/Gate shut at ten/g)).toHaveLength(1);
    expect(Buffer.from(files['evidence/0001-screenshot.png']).toString('latin1', 1, 4)).toBe('PNG');

    expect(facts()).toMatchObject({ note: 'Seen first', status: 200, warnings: [] });
    const exit = relayAt(harbour.requests.find(({ url }) => url === '/').remoteAddress);
    expect(facts().exit_country_among ?? [facts().exit_country]).toContain(exit.country.toUpperCase());
    expect(facts().versions.firefox).toMatch(/^\d+\./);
    expect(new X509Certificate(facts().certificate.chain[0]).checkHost(harbour.host)).toBe(harbour.host);
    expect(everything).not.toMatch(/guard|\b[0-9A-F]{40}\b/);
  });

  it('has what a page took from the caches, and nothing else of earlier pages or other tabs', async () => {
    const harbour = await site({
      ...HARBOUR,
      '/inbox': '<img src="/private.png">',
      '/private.png': sends('image/png', PIXEL),
    });
    await visit(harbour.url('/?first'));
    await open(harbour.url('/inbox'));
    await visit(harbour.url('/'));
    await server.call('browser_tabs', { action: 'new', url: harbour.url('/inbox') });
    await server.call('browser_tabs', { action: 'close' });
    const { reply, paths, at } = await archive();
    expect([paths, reply.missing]).toEqual([PARTS, []]);
    expect(at('/waves.png').body).toEqual(PIXEL);
    expect(harbour.requests.filter(({ url }) => /css|flag|waves|app/.test(url))).toHaveLength(5);
  });

  it('has the page that came back from the history, under the address that it was loaded from', async () => {
    const harbour = await site(HARBOUR);
    await visit(harbour.url('/'));
    await run('history.pushState({}, "", "/boats/wren")');
    await open(harbour.url('/notice?later'));
    await server.call('browser_navigate_back');
    const { reply, paths, pages, facts } = await archive();
    expect(paths).toEqual(PARTS);
    expect(reply.warnings).toEqual([expect.stringContaining('changed its address')]);
    expect([pages[0].url, facts().url]).toEqual([harbour.url('/'), harbour.url('/boats/wren')]);
  });

  it('lists a view under the fragment that shows it', async () => {
    const own = await site();
    await open(own.url('/#/welcome'));
    await run('location.hash = "/ledger"');
    const { reply, pages } = await archive();
    expect([pages[0].url, reply.warnings]).toEqual([own.url('/#/ledger'), undefined]);
  });

  it('says that a file which the tab opened last is not the page', async () => {
    const own = await site({ '/notice.pdf': sends('application/pdf', NOTICE) });
    await open(own.url());
    await open(own.url('/notice.pdf'));
    const { reply, paths } = await archive();
    expect([paths, reply.warnings]).toEqual([['/'], [expect.stringMatching(/download.*browser_read_urls/)]]);
  });

  it('lists a file of which the page asked for only a part', async () => {
    const range = (last: number) =>
      sends('application/octet-stream', 'x'.repeat(last + 1), { 'Content-Range': `bytes 0-${last}/100` }, 206);
    const own = await site({ '/part': range(9), '/all': range(99) });
    await open(own.url());
    await run(
      `for (const path of ['/part', '/all']) await (await fetch(path, { headers: { Range: 'bytes=0-' } })).text()`,
    );
    expect((await archive()).reply.missing).toEqual([{ url: own.url('/part'), reason: 'partial' }]);
  });

  it('has a revalidated page, a frame of another site, a worker and a pop-up', async () => {
    const other = await site({ '/frame': '<img src="/logo.png">Elsewhere', '/logo.png': sends('image/png', PIXEL) });
    const html = `<iframe src="${other.url('/frame')}"></iframe><button onclick="window.open('/pop')">Open</button>
      <script>new Worker('/worker.js').onmessage = ({ data }) => document.body.append(data)</script>`;
    const own = await site({
      '/': (request, response) =>
        request.headers['if-none-match']
          ? response.writeHead(304).end()
          : sends('text/html', html, { ETag: '"1"', 'Cache-Control': 'no-cache' })(request, response),
      '/worker.js': sends(
        'text/javascript',
        'fetch("/work").then((answer) => answer.text()).then((text) => postMessage(text))',
      ),
      '/work': 'Done',
      '/pop': '<img src="/pop.png">',
      '/pop.png': sends('image/png', PIXEL),
    });
    await visit(own.url('/'), 'Done');
    await server.call('browser_reload');
    await server.call('browser_wait_for', { text: 'Done' });
    expect(own.requests.findLast(({ url }) => url === '/').headers['if-none-match']).toBe('"1"');
    const { reply, paths, at } = await archive();
    expect([paths, reply.missing]).toEqual([['/', '/frame', '/logo.png', '/work', '/worker.js'], []]);
    expect([at('/').status, String(at('/').body)]).toEqual([200, html]);

    await server.call('browser_click', { target: 'text=Open' });
    await server.call('browser_tabs', { action: 'select', index: 1 });
    await server.call('browser_wait_for', { selector: 'img' });
    await expect.poll(async () => (await archive()).paths).toEqual(['/pop', '/pop.png']);
    await server.call('browser_tabs', { action: 'close' });
  });

  it('loads no lazy picture for its screenshot', async () => {
    const own = await site({ '/': '<p style="height: 9000px">Top</p><img loading="lazy" src="/far.png">' });
    await open(own.url());
    expect((await archive()).paths).toEqual(['/']);
    expect(await run('return [scrollY, document.images[0].complete]')).toEqual([0, false]);
    expect(own.requests.map(({ url }) => url)).toEqual(['/']);
  });

  it('has an onion page, with no exit and no certificate', async () => {
    await open((await site({}, { onion: true, scheme: 'http' })).url());
    const { paths, facts } = await archive();
    expect(paths).toEqual(['/']);
    expect(facts()).toMatchObject({ exit_country: null, certificate: null });
  });

  it('lists what is missing, in the reply and in the archive', async () => {
    const own = await site({
      '/large': sends('text/plain', gzipSync(Buffer.alloc(LARGEST_RECORDED_BODY + 1, 'x')), {
        'Content-Encoding': 'gzip',
      }),
      '/broken': (request) => request.socket.destroy(),
      '/stream': (_request, response) =>
        response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: first\n\n'),
    });
    await open(own.url());
    const size = await run(`await fetch('/broken').catch(() => {});
      await new Promise((resolve) => ((window.events = new EventSource('/stream')).onmessage = resolve));
      return (await (await fetch('/large')).blob()).size`);
    expect(size).toBe(LARGEST_RECORDED_BODY + 1);
    const { reply, facts, at } = await archive();
    expect(reply.missing).toEqual([
      { url: own.url('/broken'), reason: 'failed', error: expect.stringMatching(/^NS_/) },
      { url: own.url('/stream'), reason: 'unfinished' },
      { url: own.url('/large'), reason: 'too_large' },
    ]);
    expect(facts().missing).toEqual(reply.missing);
    expect([at('/stream').truncated, String(at('/stream').body), at('/large').truncated]).toEqual([
      'time',
      'data: first\n\n',
      'length',
    ]);
  });

  it('says when a route stood in for the site', async () => {
    const own = await site();
    await route({ pattern: `*://${own.host}/*`, body: 'Made up', content_type: 'text/html' });
    await open(own.url());
    const { reply, facts } = await archive();
    expect(reply.warnings).toEqual([expect.stringContaining('route')]);
    expect(facts().warnings).toEqual(reply.warnings);
  });
});

describe('what an archive keeps back', () => {
  it('leaves out credentials unless asked, and masks secrets either way', async () => {
    const own = await site({
      '/': '<form method="post" action="/in"><input name="word" value="open-sesame"><button>Go</button></form>',
      '/in': sends(
        'text/plain',
        '',
        { Location: `/home?pin=${SECRET}`, 'Set-Cookie': ['sid=cookie-one', 'theme=cookie-two'] },
        303,
      ),
      '/home': `<title>${SECRET}</title><p>Your PIN is ${SECRET}`,
      '/api': redirectsTo('/data'),
      '/data': 'Data',
    });
    await open(own.url());
    await server.call('browser_click', { target: 'text=Go' });
    await run(
      `await (await fetch('/api', { headers: { Authorization: 'Bearer bearer-one', 'X-CSRF-Token': 'csrf-one' } })).text()`,
    );
    const credentials = ['open-sesame', 'cookie-one', 'cookie-two', 'bearer-one', 'csrf-one'];

    const shared = await archive({ note: `PIN ${SECRET}` });
    expect([...credentials, SECRET].filter((word) => shared.everything.includes(word))).toEqual([]);
    expect(shared.at('/in').metadata.left_out).toEqual(expect.arrayContaining(['set-cookie', 'request body']));
    const home = shared.responses.find(({ path }) => path.startsWith('/home'));
    expect(String(home.body)).toContain('Your PIN is [secret:PIN]');
    expect(home.metadata.masked).toEqual(['url', 'response body']);
    expect(shared.facts().masked).toContainEqual({ url: home.url, parts: ['url', 'response body'] });
    expect(shared.reply.masked).toBe(shared.facts().masked.length);

    const whole = await archive({ credentials: true });
    expect([...credentials, SECRET].filter((word) => whole.everything.includes(word))).toEqual(credentials);
  });

  it('has nothing from before a new identity, and records on after it', async () => {
    const harbour = await site(HARBOUR);
    await visit(harbour.url('/'));
    expect((await server.call('tor_new_identity', { wait: false })).notes.join()).toContain(
      'recorded for archives is gone',
    );
    expect((await server.fail('browser_archive_page')).code).toBe('no_site');
    await visit(harbour.url('/'));
    const { paths, facts } = await archive();
    expect([paths, facts().from_earlier_pages]).toEqual([PARTS, []]);
  });
});

describe('browser_read_urls with archive', () => {
  const read = (urls: string[], more: object) => server.call('browser_read_urls', { urls, ...more });

  it('adds each page and file that came, with no second request', async () => {
    const harbour = await site(HARBOUR);
    const zip = Buffer.from('PK\x03\x04\0\0');
    const office = await site({
      '/latest': redirectsTo('/notice.pdf'),
      '/notice.pdf': sends('application/pdf', gzipSync(NOTICE), {
        'Content-Encoding': 'gzip',
        'Set-Cookie': 'a=canary',
      }),
      '/all.zip': sends('application/zip', zip),
      '/pin.csv': sends('text/csv', `pin,${SECRET}`, { 'Content-Disposition': 'attachment' }),
    });
    const files = ['/latest', '/all.zip', '/pin.csv'].map((path) => office.url(path));
    const urls = [harbour.url('/'), ...files, lab.urls.unknown, 'data:text/plain,Local'];
    const { results, archive: saved } = await read(urls, { archive: 'batch', format: 'status' });

    expect(results.map(({ archive }) => archive)).toMatchObject([
      { missing_total: 0 },
      { responses: 2, missing_total: 0 },
      { responses: 1, missing_total: 0 },
      { responses: 1, masked: 1 },
      undefined,
      { code: 'no_site' },
    ]);
    expect(saved).toMatchObject({ path: join(server.outputDir, 'batch.wacz'), pages: 4, added: 4 });
    expect((await verify(saved.path, { expect: saved.sha256 })).status).toBe(0);
    const { paths, at, pages, facts, text, everything } = await contentsOf(saved.path);
    const [page, notice] = results.map(({ archive }) => archive?.id);
    expect(paths).toEqual([...PARTS, '/latest', '/notice.pdf', '/all.zip', '/pin.csv'].sort());
    expect([...harbour.requests, ...office.requests].map(({ url }) => url).sort()).toEqual(paths);
    expect([at('/notice.pdf').body, at('/all.zip').body]).toEqual([NOTICE, zip]);
    expect(text(`evidence/${page}-text.txt`)).toContain('Wren and Mérlin');
    expect(pages.find(({ id }) => id === notice)).toMatchObject({
      url: office.url('/notice.pdf'),
      title: expect.stringMatching(/^notice.*pdf$/),
      text: expect.stringContaining('417 crowns'),
    });
    expect(facts(notice)).toMatchObject({ status: 200, missing: [], warnings: [] });
    expect(everything).not.toMatch(new RegExp(`canary|${SECRET}`));
  });

  it('refuses a file that is not ours before it loads anything, and makes none for no page', async () => {
    const own = await site();
    writeFileSync(join(server.outputDir, 'notes.wacz'), 'My notes');
    const refusal = await server.fail('browser_read_urls', { urls: [own.url()], archive: 'notes' });
    expect([refusal.code, own.requests]).toEqual(['not_our_archive', []]);
    const gate = own.page('<meta http-equiv=refresh content=3000><p>You are in the queue');
    expect((await read(['about:config', gate], { archive: 'none' })).archive).toEqual({ added: 0 });
    expect(readdirSync(server.outputDir)).not.toContain('none.wacz');
  });
});

describe('the file', () => {
  it('gets a second page, and keeps the first byte for byte', async () => {
    const own = await site({ '/second': '<title>Second</title>' });
    await open(own.url());
    const first = await archive({ filename: 'both.wacz' });
    await open(own.url('/second'));
    const both = await archive({ filename: 'both' });
    expect(both.reply).toMatchObject({ path: first.reply.path, pages: 2 });
    expect(both.pages.map(({ title }) => title)).toEqual(['Home', 'Second']);
    expect(both.files['archive/0001.warc.gz']).toEqual(first.files['archive/0001.warc.gz']);
  });

  it('is left as it was when it is not ours, or has been changed', async () => {
    await open((await site()).url());
    const { path } = await server.call('browser_archive_page', { filename: 'kept' });
    const changed = Buffer.from(readFileSync(path, 'latin1').replace('"status": 200', '"status": 404'), 'latin1');
    for (const [content, code] of [
      [changed, 'archive_changed'],
      [Buffer.from('My notes'), 'not_our_archive'],
    ] as const) {
      writeFileSync(path, content);
      expect((await server.fail('browser_archive_page', { filename: 'kept' })).code).toBe(code);
      expect(readFileSync(path).equals(content)).toBe(true);
    }
    expect((await server.fail('browser_archive_page', { filename: '../outside' })).code).toBe('path_not_allowed');
    expect(readdirSync(server.outputDir).filter((name) => name.endsWith('.part'))).toEqual([]);
  });
});

describe("an archive's exit", () => {
  const exitFacts = async () => {
    const { exit_country, exit_country_among } = (await archive()).facts();
    return [exit_country, exit_country_among];
  };

  it("is the document's, though the site has since gone out elsewhere", async () => {
    const own = await site({ '/': sends('text/html', 'Here', { Connection: 'close' }), '/later': 'Later' });
    const moveTo = await steer(server, own.host, 'exitde');
    await open(own.url());
    expect(await exitFacts()).toEqual(['DE', undefined]);
    await moveTo('exitnl');
    // Without credentials, it cannot take a connection that is open already.
    await run("await fetch('/later', { credentials: 'omit' })");
    expect(relayAt(own.requests.at(-1).remoteAddress).country).toBe('nl');
    expect(await exitFacts()).toEqual(['DE', undefined]);
  });

  it('is not guessed when a picture took another exit while the document was arriving', async () => {
    let finish: () => void;
    const own = await site({
      async '/'(_request, response) {
        await moveTo('exitnl');
        finish = () => response.end('Here');
        response
          .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' })
          .write('<img src="/flag.png" crossorigin>');
      },
      '/flag.png': (_request, response) => response.end(PIXEL, finish),
    });
    const moveTo = await steer(server, own.host, 'exitde');
    await open(own.url());
    expect(own.requests.map(({ remoteAddress }) => relayAt(remoteAddress).country)).toEqual(['de', 'nl']);
    expect(await exitFacts()).toEqual([null, ['DE', 'NL']]);
  });

  it('is none when Alt-Svc has moved the site to an onion', async () => {
    const moving = sends('text/html', 'Here', { 'Alt-Svc': `h2="${lab.onionHost}:443"` });
    const own = await site({ '/': moving }, { http2: true });
    let visits = 0;
    await eventually(async () => {
      await open(own.url(`/?${++visits}`));
      return own.requests.at(-1).remoteAddress === ONION_ADDRESS;
    });
    expect(await exitFacts()).toEqual([null, undefined]);
  });
});
