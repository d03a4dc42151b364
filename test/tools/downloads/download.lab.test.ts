import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { lab } from '../../harness/lab.js';
import { useSharedServer } from '../../harness/shared-server.js';
import { FIRST, filesBelow, SECOND, serving, SIZE, sumOf, useFileSite } from './file-site.js';

const server = useSharedServer();
const { site, offer, requestsFor } = useFileSite({
  '/login': sends('<title>Home</title>', { 'Set-Cookie': 'member=1; Secure; SameSite=Strict' }),
});
const other = useFileSite({ '/login': sends('Other', { 'Set-Cookie': 'other=1; Secure; SameSite=None' }) });
const overHttp2 = useFileSite({}, { http2: true });
const onion = useFileSite({}, { onion: true, scheme: 'http' });
const plain = useFileSite({ '/': 'Plain' }, { scheme: 'http' });
const untrusted = useSite({}, { certificate: 'untrusted' });

const download = (url, more = {}) => server.call('browser_download', { url, ...more });
const refused = (url, more = {}) => server.fail('browser_download', { url, ...more });
const listed = async (name) =>
  (await server.call('browser_downloads_list')).downloads.find((each) => each.name === name);
const rangesOf = (url) => requestsFor(url).map(({ headers }) => headers.range);
const tracesOf = (name) =>
  filesBelow(server.outputDir).filter((path) => path.includes(name) || readFileSync(path).includes(name));
const expectWhole = (reply, body: Buffer = FIRST) => {
  expect(reply).toMatchObject({ state: 'complete', bytes: body.length, total: body.length, sha256: sumOf(body) });
  expect(sumOf(readFileSync(reply.path))).toBe(sumOf(body));
};
async function click(url) {
  await server.call('browser_navigate', { url: offer(`for-${basename(url)}.html`, sends(`<a href="${url}">Get</a>`)) });
  return (await server.call('browser_click', { target: 'a' })).downloads[0].name;
}
async function stalled(name, more = {}, ...later) {
  const hanging = serving({ cut: 600, hang: true });
  const url = offer(name, hanging, ...later);
  await expect.poll(async () => (await download(url, { timeout: 0.3, ...more })).bytes).toBe(600);
  return { url, hanging };
}

describe('the request', () => {
  it("is the browser's own, with the site's cookies and connection, and leaves the tab alone", async () => {
    await server.call('browser_navigate', { url: site.url('/login') });
    const url = offer('photo?id=3', { headers: { 'Content-Type': 'image/png' } });
    const reply = await download(url);
    expectWhole(reply);
    expect(reply).toMatchObject({ path: join(server.outputDir, 'downloads', 'photo.png'), content_type: 'image/png' });
    expect(statSync(reply.path).mode & 0o777).toBe(0o600);
    const [[page], [file]] = [requestsFor(site.url('/login')), requestsFor(url)];
    expect(file.headers.cookie).toBe('member=1');
    for (const name of ['user-agent', 'accept-language', 'accept-encoding'])
      expect(file.headers[name], name).toBe(page.headers[name]);
    // Only requests with the same SOCKS credentials share a connection.
    expect(site.requests.slice(0, -1).map(({ connectionId }) => connectionId)).toContain(file.connectionId);
    expect((await server.call('browser_tabs', { action: 'list' })).tabs).toMatchObject([{ title: 'Home' }]);
    expect(await listed('photo.png')).toMatchObject({ url, state: 'complete', sha256: sumOf(FIRST), size: SIZE });
  });

  it("follows redirects, and carries no other site's login along them", async () => {
    await server.call('browser_navigate', { url: other.site.url('/login') });
    const target = other.offer('x', {
      headers: { 'Content-Disposition': "attachment; filename*=UTF-8''..%2Fr%C3%A9.lnk" },
    });
    const reply = await download(offer('moved', sends('', { Location: target }, 302)));
    expectWhole(reply);
    expect(reply).toMatchObject({ final_url: target, path: join(server.outputDir, 'downloads', reply.name) });
    expect(reply.name).toMatch(/ré\.lnk\.download$/);
    expect(other.requestsFor(target)[0].headers.cookie).toBeUndefined();
  });

  it('saves from an onion, over HTTP/2, a data: URL and an empty file', async () => {
    expectWhole(await download(onion.offer('a.bin', { cut: 100_000 }, {})));
    const reset = (request, response) => {
      response.writeHead(200, { 'Content-Length': SIZE, ETag: `"${sumOf(FIRST).slice(0, 8)}"` });
      response.write(FIRST.subarray(0, 100_000), () => request.stream.close(8));
    };
    expectWhole(await download(overHttp2.offer('b.bin', reset, {})));
    expectWhole(await download('data:text/plain;base64,aGk='), Buffer.from('hi'));
    expectWhole(await download(offer('empty.txt', { body: Buffer.alloc(0) })), Buffer.alloc(0));
  });

  it('sends a login that is in the URL, and stores none', async () => {
    const url = offer('staff.bin', sends('', { 'WWW-Authenticate': 'Basic realm="Staff"' }, 401), {});
    expectWhole(await download(url.replace('//', '//ann:hunter2@')));
    expect(requestsFor(url).at(-1).headers.authorization).toBe(`Basic ${btoa('ann:hunter2')}`);
    expect(tracesOf('hunter2')).toEqual([]);
  });

  it('keeps to HTTPS-Only, also after a redirect, until plain HTTP is allowed for the site', async () => {
    const url = plain.offer('open.bin');
    expect((await refused(url)).code).toBe('https_only');
    expect((await refused(offer('to-plain', sends('', { Location: url }, 302)))).code).toBe('https_only');
    expect(plain.site.requests).toEqual([]);
    await server.call('browser_navigate', { url: plain.site.url('/'), allow_http: true });
    expectWhole(await download(url));
  });

  it('names what stood in the way, and leaves nothing behind', async () => {
    expect(await refused(site.url('/gone.zip'))).toMatchObject({ code: 'http_error', status: 404, state: 'failed' });
    expect((await refused(untrusted.url('/gone.zip'))).code).toBe('certificate_error');
    expect((await refused(new URL('/gone.zip', lab.urls.unknown).href)).code).toBe('host_not_found');
    expect((await refused(offer('gone-in-circles', sends('', { Location: '/gone-in-circles' }, 302)))).code).toBe(
      'redirect_loop',
    );
    await refused(offer('gone-local', sends('', { Location: 'file:///etc/hostname' }, 302)));
    for (const url of ['file:///etc/hostname', 'about:config'])
      expect((await refused(url)).code).toBe('url_not_allowed');
    expect((await refused(site.url('/gone'), { sha256: 'abc' })).code).toBe('invalid_argument');
    expect((await refused(site.url('/gone'), { filename: '../gone' })).code).toBe('path_not_allowed');
    expect(tracesOf('gone')).toEqual([]);
  });

  it('says when a page came for a file, or the end of a file cannot be told', async () => {
    expect((await download(offer('members.zip', sends('Please log in')))).note).toMatch(/web page/);
    const unframed = (request) => request.socket.end('HTTP/1.0 200 OK\r\nContent-Type: text/csv\r\n\r\na,b');
    expect((await download(offer('export.csv', unframed))).note).toMatch(/named no length/);
  });

  it('keeps a packed file packed', async () => {
    const body = gzipSync('Packed');
    expectWhole(await download(offer('a.tar.gz', { body, headers: { 'Content-Encoding': 'gzip' } })), body);
  });
});

describe.concurrent('after a break', () => {
  const CUT = { cut: 150_000 };
  const text = Buffer.from(FIRST.toString('hex'));
  const packed = { body: gzipSync(text), headers: { 'Content-Encoding': 'gzip' }, ...CUT };
  const overHttp10 = (request) =>
    request.socket.end(
      Buffer.concat([
        Buffer.from(`HTTP/1.0 200 OK\r\nContent-Type: application/zip\r\nContent-Length: ${SIZE}\r\n\r\n`),
        FIRST.subarray(0, 150_000),
      ]),
    );
  const dated = (date) => ({ ETag: null, 'Last-Modified': `${date} Jan 2024 00:00:00 GMT` });

  it('asks only for the rest', async () => {
    const url = offer('twice.bin', CUT, CUT, {});
    const reply = await download(url);
    expectWhole(reply);
    expect(reply.resumed_from).toBe(300_000);
    expect(rangesOf(url)).toEqual([undefined, 'bytes=150000-', 'bytes=300000-']);
    expect(requestsFor(url)[1].headers).toMatchObject({
      'if-range': expect.stringMatching(/^"/),
      'accept-encoding': 'identity',
    });
  });

  it.for([
    ['ignores the range', FIRST, CUT, { from: () => 0 }],
    ['sends the slice as a 200', FIRST, CUT, { status: 200 }],
    [
      'sends the slice as a 200 with nothing to say so',
      FIRST,
      CUT,
      { status: 200, headers: { 'Content-Range': null } },
    ],
    ['starts too early', FIRST, CUT, { from: (asked) => asked - 1000 }],
    ['starts too late', FIRST, CUT, { from: (asked) => asked && asked + 1000 }],
    ['sends slices', FIRST, CUT, { slice: 90_000 }],
    ['refuses the range', FIRST, CUT, sends('', {}, 416), {}],
    ['ignores If-Range for a new version', SECOND, CUT, { body: SECOND }],
    ['has a newer date', SECOND, { ...CUT, headers: dated('Mon, 01') }, { body: SECOND, headers: dated('Tue, 02') }],
    ['has no validator', SECOND, { ...CUT, headers: { ETag: null } }, { body: SECOND, headers: { ETag: null } }],
    ['names no type', FIRST, { ...CUT, headers: { 'Content-Type': null } }, { headers: { 'Content-Type': null } }],
    ['cuts a compressed answer', text, packed, { body: text }],
    ['cuts an answer by HTTP/1.0', FIRST, overHttp10, {}],
    ['cuts between two chunks', FIRST, { ...CUT, headers: { 'Content-Length': null } }, {}],
  ])('gets one whole version from a server that %s', async ([name, body, ...answers]) => {
    expectWhole(await download(offer(`${name.replace(/\W/g, '-')}.bin`, ...answers)), body);
  });

  it('resumes with no validator only where a SHA-256 shows that the parts belong together', async () => {
    const headers = { ETag: null };
    const same = offer('same.bin', { ...CUT, headers }, { headers });
    expectWhole(await download(same, { sha256: sumOf(FIRST) }));
    expect(rangesOf(same)).toEqual([undefined, 'bytes=150000-']);
    const changed = offer('changed.bin', { ...CUT, headers }, { body: SECOND, headers });
    expectWhole(await download(changed, { sha256: sumOf(SECOND) }), SECOND);
  });

  it('waits out a 5xx and its Retry-After, and takes a new circuit', async () => {
    const times = [];
    const busy = (status, headers) => (request, response) => {
      times.push(Date.now());
      sends('Busy', headers, status)(request, response);
    };
    const url = other.offer('busy.bin', busy(503, { 'Retry-After': '2' }), busy(500, {}), {});
    expectWhole(await download(url));
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(1990);
    const connections = other.requestsFor(url).map(({ connectionId }) => connectionId);
    expect(connections.slice(0, 2)).not.toContain(connections[2]);
  });

  it('goes back to the link when the address that it led to has expired', async () => {
    const [old, fresh] = [offer('signed?1', CUT, sends('Expired', {}, 403)), offer('signed?2')];
    const to = (Location) => sends('', { Location }, 302);
    expectWhole(await download(offer('release.bin', to(old), to(fresh))));
    expect(rangesOf(fresh)).toEqual(['bytes=150000-']);
  });

  it('takes no login page for the file, and goes on when it is called again', async () => {
    const url = offer('session.bin', CUT, sends('Please log in'), {});
    expect(await refused(url)).toMatchObject({ code: 'not_the_file', state: 'failed', bytes: 150_000, total: SIZE });
    expect(await server.fail('browser_output_read', { filename: 'session.bin' })).toMatchObject({
      code: 'download_unfinished',
      state: 'failed',
    });
    expectWhole(await download(url));
    expect(rangesOf(url).at(-1)).toBe('bytes=150000-');
  });

  it('gives up on a site that always breaks and cannot resume', async () => {
    const { error } = await refused(offer('hopeless.bin', { ...CUT, from: () => 0 }));
    expect(error).toMatch(/cannot resume/);
  });

  it.sequential.for([
    ['breaks at once', FIRST, { cut: 10 }, {}],
    ['is compressed and cut', text, packed, { body: text }],
    ['is cut by HTTP/1.0', FIRST, overHttp10, {}],
  ])('resumes a download that a click began, which %s', async ([kind, body, ...answers]) => {
    const url = offer(`click-${kind.replace(/\W/g, '-')}.zip`, ...answers);
    const saved = await server.call('browser_download_save', { name: await click(url) });
    expect(saved.sha256).toBe(sumOf(body));
    expect(sumOf(readFileSync(saved.path))).toBe(sumOf(body));
    const [first, second, ...more] = requestsFor(url);
    expect(more).toEqual([]);
    expect(second.headers).toMatchObject({ referer: first.headers.referer, cookie: first.headers.cookie });
  });

  it.sequential('asks only for the rest of a download that a click began', async () => {
    let socket;
    const url = offer(
      'rest.zip',
      (request, response) => {
        ({ socket } = request);
        serving({ ...CUT, hang: true })(request, response);
      },
      {},
    );
    const name = await click(url);
    const part = () => filesBelow(server.outputDir).find((path) => /rest\..*\.part$/.test(path));
    await expect.poll(() => statSync(part()).size).toBeGreaterThan(100_000);
    socket.destroy();
    expect((await server.call('browser_download_save', { name })).sha256).toBe(sumOf(FIRST));
    expect(rangesOf(url)).toEqual([undefined, expect.stringMatching(/^bytes=1\d{5}-$/)]);
  });

  it.sequential('never sends a form again', async () => {
    const url = offer('report.zip', CUT, {});
    await server.call('browser_navigate', {
      url: offer('form', sends(`<form method=post action="${url}"><button>Go`)),
    });
    const [{ name }] = (await server.call('browser_click', { target: 'button' })).downloads;
    expect((await server.fail('browser_download_save', { name })).error).toMatch(/never sent again/);
    expect((await refused(url)).error).toMatch(/never sent again/);
    expect(requestsFor(url).map(({ method }) => method)).toEqual(['POST']);
  });
});

describe('a download that is under way', () => {
  it('tells its progress, holds up no other call, and is not read as empty', async () => {
    const { url } = await stalled('slow.txt');
    const messages = [];
    const waiting = server.call(
      'browser_download',
      { url, timeout: 30 },
      { onprogress: ({ message }) => messages.push(message) },
    );
    waiting.catch(() => undefined);
    await server.call('browser_navigate', { url: site.url('/login') });
    await expect.poll(async () => (await listed('slow.txt')).idle_s).toBeGreaterThan(0);
    expect(await download(url, { timeout: 0.1 })).toMatchObject({
      state: 'running',
      total: SIZE,
      bytes_per_s: expect.any(Number),
    });
    expect((await server.fail('browser_output_read', { filename: 'slow.txt' })).error).toContain(`600 of ${SIZE}`);
    expect((await server.call('browser_output_list')).files).toContainEqual(
      expect.objectContaining({ name: 'slow.txt', download_state: 'running' }),
    );
    expect(messages).toContain(`Downloading: 600 of ${SIZE} bytes`);
    await download(url, { cancel: true });
    await expect(waiting).rejects.toThrow(/cancelled/);
    expect(requestsFor(url)).toHaveLength(1);
  });

  it.each([
    ['cancel', (url) => download(url, { cancel: true })],
    ['delete', (url) => server.call('browser_output_delete', { filename: basename(url) })],
    ['by-hand', (url) => rmSync(join(server.outputDir, 'downloads', basename(url)))],
  ])('ends and frees its space: %s', async (way, end) => {
    const before = filesBelow(server.outputDir);
    const clicked = serving({ cut: 150_000, hang: true });
    const link = offer(`clicked-${way}.zip`, clicked);
    await click(link);
    const { url, hanging } = await stalled(`asked-${way}.zip`);
    for (const each of [link, url]) await end(each);
    await expect.poll(() => [clicked.closed, hanging.closed]).toEqual([true, true]);
    await expect.poll(() => filesBelow(server.outputDir)).toEqual(before);
    expect([link, url].map((each) => requestsFor(each).length)).toEqual([1, 1]);
  });

  it('stops at a new identity, and resumes only when asked to', async () => {
    const [first, second] = [await stalled('first.bin', {}, {}), await stalled('second.bin', {}, {})];
    const clicked = offer('third.zip', { cut: 150_000, hang: true }, {});
    const name = await click(clicked);
    await expect.poll(async () => (await listed(name)).size).toBeGreaterThan(100_000);
    const { notes } = await server.call('tor_new_identity', { wait: false });
    expect(notes.join()).toContain('Downloads that were stopped: 3');
    await expect.poll(() => [first.hanging.closed, second.hanging.closed]).toEqual([true, true]);
    expect(await listed('first.bin')).toMatchObject({
      state: 'failed',
      size: 600,
      error: expect.stringMatching(/resume: true/),
    });
    expectWhole(await download(first.url));
    expect(requestsFor(first.url)[1].headers).not.toHaveProperty('if-range');
    expect((await download(second.url, { resume: true })).note).toMatch(/link the two/);
    expect([first.url, second.url].map(rangesOf)).toEqual([
      [undefined, undefined],
      [undefined, 'bytes=600-'],
    ]);
    expect(sumOf(readFileSync(join(server.outputDir, 'downloads', 'second.bin')))).toBe(sumOf(FIRST));
    expectWhole(await download(clicked, { resume: true }));
    expect(rangesOf(clicked)[1]).toMatch(/^bytes=1\d{5}-$/);
  });
});

describe('the finished file', () => {
  it('replaces an older one only once it is whole and right', async () => {
    const path = join(server.outputDir, 'kept.iso');
    writeFileSync(path, 'Older');
    const { url } = await stalled('image.iso', { filename: 'kept.iso' }, { body: SECOND }, {});
    expect(await server.call('browser_output_read', { filename: 'kept.iso' })).toMatchObject({
      text: 'Older',
      warning: expect.stringMatching(/older/),
    });
    await download(url, { cancel: true });

    const wanted = { filename: 'kept.iso', sha256: `${sumOf(FIRST).toUpperCase()} *image.iso\r\n` };
    const wrong = await refused(url, wanted);
    expect(wrong).toMatchObject({ code: 'sha256_mismatch', state: 'failed', sha256: sumOf(SECOND) });
    expect([sumOf(readFileSync(wrong.path)), readFileSync(path, 'utf8')]).toEqual([sumOf(SECOND), 'Older']);
    expect((await listed(wrong.name)).error).toContain('not the expected');
    expect((await server.call('browser_output_read', { filename: wrong.path })).warning).toContain('not the expected');
    expect((await refused(url, wanted)).code).toBe('sha256_mismatch');

    const right = await download(url, { ...wanted, resume: false });
    expectWhole(right);
    expect(right).toMatchObject({ path, replaced: true });
    expect(existsSync(wrong.path)).toBe(true);
  });

  it('is fetched once, unless a new copy is asked for or it was edited, and its record goes with it', async () => {
    const url = offer('daily.bin', {}, { body: SECOND });
    const [{ path }] = await Promise.all([download(url), download(url)]);
    expect(await download(url)).toMatchObject({
      path,
      sha256: sumOf(FIRST),
      note: expect.stringMatching(/the site was not asked/),
    });
    expect(requestsFor(url)).toHaveLength(1);
    writeFileSync(path, Buffer.alloc(SIZE));
    expect(await listed('daily.bin')).toMatchObject({ url: null, sha256: sumOf(Buffer.alloc(SIZE)) });
    expectWhole(await download(url), SECOND);
    expect((await download(url, { resume: false })).name).toBe('daily(2).bin');
    for (const filename of ['daily.bin', 'daily(1).bin', 'daily(2).bin'])
      await server.call('browser_output_delete', { filename });
    expect(tracesOf('daily')).toEqual([]);
  });

  it('can be read and deleted under a name that Windows keeps for a device', async () => {
    const name = await click(
      offer('aux.txt', { body: Buffer.from('Aux'), headers: { 'Content-Disposition': 'attachment' } }),
    );
    await server.call('browser_download_save', { name });
    expect((await server.call('browser_output_read', { filename: name })).text).toBe('Aux');
    expect((await server.call('browser_output_delete', { filename: name })).existed).toBe(true);
  });
});

describe('an address that is opened', () => {
  const go = (url) => server.send('browser_navigate', { url });

  it('does not give the last page as the outcome of a download', async () => {
    expect(await go(site.url('/login'))).not.toHaveProperty('navigated');
    expect(await go(offer('maps.zip'))).toMatchObject({ navigated: false, downloads: [{ name: 'maps.zip' }] });
  });

  it('gives the status with which a file was refused', async () => {
    const url = offer('minutes.zip', { status: 403, headers: { 'Content-Disposition': 'attachment' } });
    expect(await go(url)).toMatchObject({ code: 'http_error', status: 403 });
  });

  it.each([
    ['compressed', gzipSync, { 'Content-Encoding': 'gzip' }],
    ['plain', Buffer.from, {}],
  ])('says that a %s page was cut, and not that a whole one was', async (kind, encode, more) => {
    const body = encode(`<p>${FIRST.toString('hex', 0, 20_000).replace(/.{40}/g, '$& ')}`);
    const headers = { 'Content-Type': 'text/html; charset=utf-8', ...more };
    const { incomplete, error } = await go(offer(`cut-${kind}`, { body, headers, cut: body.length >> 1 }));
    expect(incomplete ?? error).toMatch(/broke|PARTIAL_TRANSFER/);
    expect(await go(offer(`whole-${kind}`, { body, headers }))).not.toHaveProperty('incomplete');
  });

  it('fetches no file for its status', async () => {
    const endless = serving({ cut: 150_000, hang: true });
    const { results } = await server.call('browser_read_urls', {
      urls: [offer('survey.iso', endless)],
      format: 'status',
    });
    expect(results).toMatchObject([{ status: 200, downloads: [{ state: 'cancelled' }] }]);
    await expect.poll(() => endless.closed).toBe(true);
    expect(tracesOf('survey')).toEqual([]);
  });
});
