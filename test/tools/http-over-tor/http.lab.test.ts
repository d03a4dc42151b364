import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { useServer } from '../../harness/lab-server.js';
import { type Handler, serveSite, type Site, type SiteOptions } from '../../harness/sites.js';

const BLOCKED = `blocked-${randomBytes(4).toString('hex')}.test`;
const server = useServer({
  args: ['--caps', 'http-over-tor', '--blocked-hosts', BLOCKED],
  env: { NODE_TLS_REJECT_UNAUTHORIZED: '0' },
});
const LARGE = randomBytes(3_000_000);
const BOMB = gzipSync(Buffer.alloc(30_000_000));
const LONG_TEXT = Array.from({ length: 9000 }, (_, line) => `"${line}" 😀\n`).join('');

const answer =
  (status: number, headers: object, body?: string | Buffer): Handler =>
  (request, response) =>
    request.resume().on('end', () => response.writeHead(status, headers).end(body));
const query = (request) => new URLSearchParams(request.url.split('?')[1]);
const PAGES = {
  '/': 'hello',
  '/redirect': (request, response) =>
    answer(Number(query(request).get('status')), { Location: query(request).get('to') })(request, response),
  '/loop': answer(302, { Location: '/loop' }),
  '/set': (request, response) =>
    answer(302, { 'Set-Cookie': query(request).getAll('cookie'), Location: '/' })(request, response),
  '/twice': answer(
    418,
    { 'X-Twice': ['a', 'b'], 'Content-Type': 'text/plain; charset=windows-1251', 'Content-Encoding': 'br' },
    brotliCompressSync(Buffer.of(0xe4, 0xe0)),
  ),
  '/large': answer(200, {}, LARGE),
  '/bomb': answer(200, { 'Content-Encoding': 'gzip' }, BOMB),
  '/long': answer(200, { 'Content-Type': 'text/plain' }, LONG_TEXT),
  '/cut': (_request, response) =>
    response.writeHead(200, { 'Content-Length': 100 }).write('half', () => response.socket.end()),
  '/stall': (_request, response) => response.write('and then nothing'),
};

let a: Site, b: Site;
beforeAll(async () => ([a, b] = await Promise.all([serveSite(PAGES), serveSite(PAGES)])));
afterAll(() => Promise.all([a.close(), b.close()]));

async function siteForTest(options: SiteOptions) {
  const site = await serveSite(PAGES, options);
  onTestFinished(() => site.close());
  return site;
}
const get = (url: string, more = {}) => server.call('tor_http_request', { url, ...more });
const refused = (url: string, more = {}) => server.fail('tor_http_request', { url, ...more });
const redirect = (status: number, to: string) => a.url(`/redirect?${new URLSearchParams({ status: `${status}`, to })}`);
const setting = (site: Site, ...cookies: string[]) =>
  site.url(`/set?${new URLSearchParams(cookies.map((cookie) => ['cookie', cookie]))}`);

describe('a request', () => {
  it('takes its own options within a sequence', async () => {
    const site = await siteForTest({});
    const { results } = await server.call('tor_http_sequence', {
      requests: [
        {
          method: 'PUT',
          url: site.url(),
          headers: { 'X-Step': '1' },
          body: 'sent',
          max_response_bytes: 2,
          timeout: 100,
        },
        { url: site.url('/loop'), follow_redirects: false },
      ],
      timeout: 110,
    });
    expect(site.requests).toMatchObject([
      { method: 'PUT', headers: { 'x-step': '1' }, body: 'sent' },
      { url: '/loop' },
    ]);
    expect(results).toMatchObject([{ body: 'he' }, { status: 302 }]);
  });

  it('returns the status, headers and decoded text', async () => {
    expect(await get(a.url('/twice'))).toMatchObject({
      status: 418,
      headers: { 'X-Twice': 'a, b' },
      body: 'да',
      body_bytes: 2,
      redirect_chain: [],
    });
    expect(await get(a.url('/twice'), { method: 'head' })).toMatchObject({ status: 418, body: '' });
    await get(a.url(), { method: 'PUT', body: 'é', headers: { 'content-type': 'a/b', 'Content-Length': '99' } });
    expect(a.requests.at(-1)).toMatchObject({
      method: 'PUT',
      body: 'é',
      headers: { 'content-type': 'a/b', 'content-length': '2' },
    });
  });

  it.each([{}, { scheme: 'http', onion: true }])(
    "has the browser's headers, in its order, on a site with %j",
    async (options) => {
      const site = await siteForTest(options);
      await get(site.url());
      await server.call('browser_navigate', { url: site.url() });
      const [ours, browsers] = site.requests.map(({ rawHeaders }) => rawHeaders);
      expect(ours).toEqual(browsers);
    },
  );

  it('keeps a circuit and its connection for each site, until that site is renewed', async () => {
    const [sibling] = [await siteForTest({ host: `www.${a.host}` })];
    const circuits = [];
    for (const site of [a, sibling, b]) {
      await get(site.url());
      const { streams } = await server.call('tor_stream_status');
      circuits.push(streams.findLast(({ target }) => target === new URL(site.origin).host).circuit_id);
    }
    expect(await server.call('tor_site_circuit', { site: b.host })).toMatchObject({ used_by: 'http' });
    const { info } = await server.call('tor_get_info', { keys: ['circuit-status'] });
    const owners = circuits.map(
      (id) => new RegExp(`^${id} .*SOCKS_USERNAME="(.*?)"`, 'm').exec(info['circuit-status'])[1],
    );
    expect(owners).toEqual([`${a.host}:http`, `${a.host}:http`, `${b.host}:http`]);

    const before = [a, b].map((site) => site.requests.at(-1).connectionId);
    await server.call('tor_new_circuit', { site: sibling.url() });
    await Promise.all([get(a.url()), get(b.url())]);
    expect([a, b].map((site, index) => site.requests.at(-1).connectionId === before[index])).toEqual([false, true]);
    expect(circuits).not.toContain((await server.call('tor_site_circuit', { site: a.host })).circuit_id);
  });

  it.each(['untrusted', 'wrong-name'] as const)('is not sent under a certificate that is %s', async (certificate) => {
    const site = await siteForTest({ certificate });
    expect((await refused(site.url())).code).toBe('certificate_error');
    expect(site.requests).toEqual([]);
  });

  it.each([
    { headers: { Host: 'other.test' } },
    { headers: { A: 'b\r\nC: d' } },
    { headers: { 'a b': 'c' } },
    { body: 'x' },
    { max_response_bytes: 1e9 },
  ])('is refused with %j', async (more) => {
    expect((await refused(a.url(), more)).code).toBe('invalid_argument');
  });
});

describe('redirects', () => {
  it.each([
    [301, 'POST', 'GET'],
    [302, 'PUT', 'PUT'],
    [303, 'PUT', 'GET'],
    [307, 'POST', 'POST'],
    [308, 'POST', 'POST'],
  ])('%i turns %s into %s', async (status, method, next) => {
    const reply = await get(`${redirect(status, '/')}#part`, {
      method,
      body: 'data',
      headers: { 'Content-Type': 'a/b' },
    });
    expect(reply).toMatchObject({ body: 'hello', url: a.url('/#part'), redirect_chain: [a.url('/#part')] });
    const { method: seen, body, headers } = a.requests.at(-1);
    expect([seen, body, headers['content-type']]).toEqual(
      next === 'GET' ? [next, '', undefined] : [next, 'data', 'a/b'],
    );
  });

  it('carry credentials within an origin and never beyond it', async () => {
    const headers = { Cookie: 'secret', 'X-Api-Key': 'secret', 'Accept-Language': 'nl' };
    const withLogin = (url: string) => url.replace('://', '://me:p%40ss@');
    await get(withLogin(redirect(307, '/')), { headers });
    expect(a.requests.at(-1).headers).toMatchObject({
      cookie: 'secret',
      'x-api-key': 'secret',
      authorization: `Basic ${btoa('me:p@ss')}`,
    });
    await get(withLogin(redirect(307, b.url())), { headers });
    expect(b.requests.at(-1).headers['accept-language']).toBe('nl');
    expect(b.requests.at(-1).rawHeaders.join()).not.toMatch(/secret|Basic/);
  });

  it('stop at a loop, another scheme or a forbidden host', async () => {
    const blocked = await siteForTest({ host: BLOCKED });
    expect((await refused(a.url('/loop'))).code).toBe('too_many_redirects');
    expect((await refused(redirect(302, 'data:,x'))).code).toBe('bad_redirect');
    expect((await refused('data:,x')).code).toBe('url_not_allowed');
    for (const url of [blocked.url(), redirect(302, blocked.url())])
      expect((await refused(url)).code).toBe('host_not_allowed');
    expect(blocked.requests).toEqual([]);
    expect(await get(redirect(302, b.url()), { follow_redirects: false })).toMatchObject({
      status: 302,
      headers: { Location: b.url() },
    });
  });
});

describe('cookies', () => {
  const lastCookie = (site: Site) => site.requests.at(-1).headers.cookie;

  it('follow their attributes through a sequence', async () => {
    const first = setting(
      a,
      'all=1',
      'deep=1; Path=/deep',
      'gone=1; Max-Age=0',
      'wide=1; Domain=test',
      'strict=1; SameSite=Strict',
    );
    const viaB = b.url(`/redirect?status=302&to=${a.url()}`);
    const seenBefore = a.requests.length;
    const reply = await server.call('tor_http_sequence', {
      requests: [first, a.url('/deep/x'), viaB].map((url) => ({ url })),
    });
    expect(a.requests.slice(seenBefore).map(({ headers }) => headers.cookie)).toEqual([
      undefined,
      'all=1; strict=1',
      'deep=1; all=1; strict=1',
      'all=1',
    ]);
    expect(lastCookie(b)).toBeUndefined();
    expect(reply.results.map(({ status }) => status)).toEqual([200, 404, 200]);
    expect(reply.final_cookie_jar).toEqual({ [a.host]: { all: '1', deep: '1', strict: '1' } });
    await server.call('tor_http_sequence', { requests: [{ url: first }], cookie_jar: false });
    expect(lastCookie(a)).toBeUndefined();
  });

  it('outlast a call only with keep_cookies', async () => {
    await get(setting(a, 'once=1'));
    await get(setting(a, 'kept=1'), { keep_cookies: true });
    expect(lastCookie(a)).toBe('kept=1');
    await get(a.url());
    expect(lastCookie(a)).toBeUndefined();
    await get(a.url(), { keep_cookies: true, timeout: 100 });
    expect(lastCookie(a)).toBe('kept=1');
    await server.call('tor_http_sequence', { requests: [{ url: a.url() }], keep_cookies: true });
    expect(lastCookie(a)).toBe('kept=1');
  });

  it("come from the browser's first party on request", async () => {
    const site = await siteForTest({});
    await server.call('browser_navigate', { url: setting(site, 'login=1; HttpOnly; Secure', 'deep=1; Path=/deep') });
    await get(site.url());
    expect(lastCookie(site)).toBeUndefined();
    await get(redirect(302, site.url()), { use_browser_cookies: true });
    expect([lastCookie(a), lastCookie(site)]).toEqual([undefined, 'login=1']);
    await server.call('tor_http_sequence', { requests: [{ url: site.url('/deep') }], use_browser_cookies: true });
    expect(lastCookie(site)).toBe('deep=1; login=1');
  });
});

describe('bodies', () => {
  const sum = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

  it('stream to a private file, with a cap that holds after decompression', async () => {
    const saved = await get(a.url('/large'), { filename: 'large.bin' });
    expect(saved).toMatchObject({
      bytes: LARGE.length,
      body_bytes: LARGE.length,
      path: join(server.outputDir, 'large.bin'),
    });
    expect([sum(readFileSync(saved.path)), statSync(saved.path).mode & 0o777, saved.truncated]).toEqual([
      sum(LARGE),
      0o600,
      undefined,
    ]);
    const bomb = await get(a.url('/bomb'), { filename: 'bomb.bin', max_response_bytes: 1000 });
    expect([bomb.truncated, statSync(bomb.path).size]).toEqual([true, 1000]);
  });

  it('that were cut replace nothing, and say how to get the whole', async () => {
    const { path, sha256 } = await get(a.url('/large'), { filename: 'whole.bin' });
    const cut = await get(a.url('/large'), { filename: 'whole.bin', max_response_bytes: 1000 });
    expect(cut).toMatchObject({ truncated: true, note: expect.stringContaining('browser_download') });
    expect([sha256, sum(readFileSync(path)), statSync(cut.path).size]).toEqual([sum(LARGE), sum(LARGE), 1000]);
  });

  it('that break off or stall are errors, and leave an older file alone', async () => {
    writeFileSync(join(server.outputDir, 'old.txt'), 'old');
    const before = readdirSync(server.outputDir);
    expect((await refused(a.url('/cut'), { filename: 'old.txt' })).code).toBe('bad_response');
    expect((await refused(a.url('/stall'), { filename: 'old.txt', timeout: 0.5 })).code).toBe('timeout');
    expect([readdirSync(server.outputDir), readFileSync(join(server.outputDir, 'old.txt'), 'utf8')]).toEqual([
      before,
      'old',
    ]);
  });

  it.each([
    ['/long', Buffer.from(LONG_TEXT)],
    ['/large', LARGE.subarray(0, 70_000)],
  ])('of %s are read in pages, from one request', async (path, whole) => {
    const sent = a.requests.length;
    const parts = [];
    for (let offset = 0; offset !== undefined;) {
      const page = await get(a.url(path), { offset, max_response_bytes: whole.length });
      parts.push(page.body === undefined ? Buffer.from(page.body_base64, 'base64') : Buffer.from(page.body));
      offset = page.next_offset;
    }
    expect([parts.length > 2, sum(Buffer.concat(parts)), a.requests.length]).toEqual([true, sum(whole), sent + 1]);
    expect((await refused(b.url(path), { offset: 5 })).code).toBe('invalid_argument');
  });

  it('of a sequence share the reply, or go whole to a file', async () => {
    const requests = ['/long', '/', '/long'].map((path) => ({ url: a.url(path) }));
    const reply = await server.call('tor_http_sequence', { requests });
    expect(reply).toMatchObject({
      results: [{ truncated: true }, { body: 'hello' }, { truncated: true }],
      note: expect.stringContaining('filename'),
    });
    expect(reply.shortened).toBeUndefined();
    const saved = await server.call('tor_http_sequence', { requests, filename: 'all.json' });
    expect(JSON.parse(readFileSync(saved.path, 'utf8')).results[2].body).toBe(LONG_TEXT);
  });
});

it('sends nothing of a sequence with a bad request, and says how far a failed one got', async () => {
  const sent = a.requests.length;
  await server.fail('tor_http_sequence', { requests: [{ url: a.url() }, { url: `https://${BLOCKED}/` }] });
  expect(a.requests).toHaveLength(sent);
  expect(
    await server.fail('tor_http_sequence', { requests: [{ url: a.url() }, { url: a.url('/cut') }] }),
  ).toMatchObject({
    failed_index: 1,
    completed: [{ status: 200, url: a.url() }],
  });
});
