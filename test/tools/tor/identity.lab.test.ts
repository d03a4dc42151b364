import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { useServer } from '../../harness/lab-server.js';
import { type Handler, serveSite } from '../../harness/sites.js';
import { eventually, serverForTest } from '../../harness/own-tor.js';

let checkAnswer: Handler;
const checkSite = await serveSite((request, response) => checkAnswer(request, response));
afterAll(() => checkSite.close());
const server = useServer({ args: ['--caps', 'http-over-tor', '--check-url', checkSite.url()] });

const OPEN_DATABASE = `await new Promise((resolve) => {
  const request = indexedDB.open('kept');
  let isNew = false;
  request.onupgradeneeded = () => (isNew = true);
  request.onsuccess = () => (request.result.close(), resolve(!isNew));
})`;
/** Reports what an earlier visit left, then leaves all of it. */
const TRACKER = `
  const found = {
    cookie: document.cookie !== '', local: localStorage.length > 0, session: sessionStorage.length > 0, name: window.name !== '',
    database: ${OPEN_DATABASE}, cacheStorage: await caches.has('kept'),
  };
  document.cookie = 'script=1; Max-Age=9999'; localStorage.id = sessionStorage.id = window.name = '1';
  await caches.open('kept');
  await Promise.all(['/etag', '/cached'].map((path) => fetch(path).then((reply) => reply.text())));
  console.log('seen by the old identity');
  return Object.keys(found).filter((key) => found[key]);`;

async function trackingSite() {
  const site = await serveSite({
    '/': (_request, response) =>
      response
        .writeHead(200, {
          'Content-Type': 'text/html',
          'Set-Cookie': 'header=1; HttpOnly',
          'Cache-Control': 'no-store',
        })
        .end('<img src=/image><script src=/script></script>'),
    '/etag': (_request, response) => response.writeHead(200, { ETag: '"you"', 'Cache-Control': 'no-cache' }).end('x'),
    ...Object.fromEntries(
      [
        ['/cached', 'text/plain', 'x'],
        ['/script', 'text/javascript', '1'],
        ['/image', 'image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg"/>'],
      ].map(([path, type, body]) => [
        path,
        (_request, response) =>
          response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'max-age=9999' }).end(body),
      ]),
    ),
    '/hang': () => undefined,
  });
  onTestFinished(() => site.close());

  /** Everything by which the site can tell that this visitor has been here before. */
  async function links() {
    const earlier = site.requests.splice(0);
    await server.call('browser_navigate', { url: site.url() });
    const { result } = await server.call('browser_evaluate', { script: TRACKER });
    await server.call('tor_http_request', { url: site.url('/?http'), keep_cookies: true });
    const asked = (url: string) => site.requests.find((request) => request.url === url);
    const found = {
      headerCookie: asked('/').headers.cookie,
      httpCookie: asked('/?http').headers.cookie,
      etag: asked('/etag').headers['if-none-match'],
      cache: ['/cached', '/script', '/image'].some((url) => !asked(url)),
      connection: site.requests.some(({ connectionId }) => earlier.some((old) => old.connectionId === connectionId)),
    };
    return [...result, ...Object.keys(found).filter((key) => found[key])];
  }
  return { site, links };
}

it('leaves a site nothing to link by, and waits out the rate limit when asked twice', async () => {
  const { site, links } = await trackingSite();
  const everything = [
    'cookie',
    'local',
    'session',
    'name',
    'database',
    'cacheStorage',
    'headerCookie',
    'httpCookie',
    'etag',
    'cache',
    'connection',
  ];
  expect(await links()).toEqual([]);
  expect(await links()).toEqual(everything);

  const started = Date.now();
  const signalOnly = await server.call('tor_new_identity', { keep_browser_state: true });
  expect(signalOnly.notes.join()).toContain('can still link you');
  expect(await links()).toEqual(everything);

  const hanging = server.fail('tor_http_request', { url: site.url('/hang') });
  await server.call('browser_evaluate', { script: "fetch('/hang', { keepalive: true }).catch(() => {}); return 1" });
  await eventually(() => site.requests.filter(({ url }) => url === '/hang').length === 2);
  const oldCircuit = (await server.call('tor_site_circuit')).circuit_id;
  const reply = await server.call('tor_new_identity');
  expect(reply).toMatchObject({ signaled: true, waited: expect.any(Number) });
  expect(reply.notes).toContain('New circuits may have the same exit.');
  // tor counts its ten seconds in whole ones.
  expect(Date.now() - started).toBeGreaterThan(9000);
  expect((await hanging).error).toContain('new identity');
  const { streams } = await server.call('tor_stream_status');
  expect(streams.filter(({ target }) => target.endsWith(`:${new URL(site.origin).port}`))).toEqual([]);

  expect((await server.call('browser_current_url')).url).toBe('about:blank');
  const remembered = [
    await server.call('tor_events', { cursor: 0 }),
    await server.call('tor_get_info', { keys: ['circuit-status', 'stream-status'] }),
  ];
  expect(JSON.stringify(remembered)).not.toContain(site.host);

  expect(await links()).toEqual([]);
  expect((await server.call('tor_site_circuit')).circuit_id).not.toBe(oldCircuit);
});

it('says that the signal may be put off when it is not to wait', async () => {
  const reply = await server.call('tor_new_identity', { wait: false });
  expect(reply).toMatchObject({
    signaled: true,
    waited: null,
    notes: expect.arrayContaining([expect.stringContaining('up to 10 s')]),
  });
});

it.each([
  [
    200,
    '<h1 class=off>Sorry</h1><p>Your IP address appears to be: 192.0.2.7',
    { is_tor: false, headline: 'Sorry', fetch_error: null },
  ],
  [503, '<h1 class=on>Busy</h1>', { is_tor: null, fetch_error: 'http-503' }],
  [
    200,
    '<p>Prove that you are human',
    { is_tor: null, fetch_error: 'headline-not-found', body_excerpt: 'Prove that you are human' },
  ],
  [0, '', { is_tor: null, fetch_error: expect.stringContaining('navigation-failed') }],
])('does not claim Tor, or give an address, when the check site answers %i %j', async (status, html, expected) => {
  checkAnswer = (request, response) =>
    status ? response.writeHead(status, { 'Content-Type': 'text/html' }).end(html) : request.socket.destroy();
  const reply = await server.call('tor_check_identity');
  expect(reply).toMatchObject({ exit_ip: null, ...expected });
  expect(JSON.stringify(reply)).not.toContain('192.0.2.7');
});

it('clears a kept profile too, even before the browser has started', async () => {
  const profile = mkdtempSync(join(tmpdir(), 'kept-profile-'));
  onTestFinished(() => rmSync(profile, { recursive: true, maxRetries: 5 }));
  const site = await serveSite({ '/': '<title>Kept</title>' });
  onTestFinished(() => site.close());
  const args = ['--profile-mode', 'persistent', '--profile-path', profile, '--caps', 'http-over-tor'];
  const first = await serverForTest({ args });
  await first.call('browser_navigate', { url: site.url() });
  await first.call('browser_evaluate', { script: "document.cookie = 'id=1; Max-Age=9999'; localStorage.id = 1" });
  await first.call('tor_http_request', { url: site.url(), use_browser_cookies: true });
  expect(site.requests.at(-1).headers.cookie).toBe('id=1');
  await first.client.close();

  const second = await serverForTest({ args });
  expect((await second.call('tor_new_identity')).notes.join()).toContain('cookies');
  await second.call('browser_navigate', { url: site.url() });
  expect(
    (await second.call('browser_evaluate', { script: 'return [document.cookie, localStorage.length]' })).result,
  ).toEqual(['', 0]);
});

it('confirms Tor, with a warning, when the check site takes the browser for another', async () => {
  checkAnswer = (_request, response) =>
    response
      .writeHead(200, { 'Content-Type': 'text/html' })
      .end('<h1 class=not>Congratulations.</h1><p>Your IP address appears to be: 192.0.2.7');
  expect(await server.call('tor_check_identity')).toMatchObject({
    is_tor: true,
    exit_ip: '192.0.2.7',
    warning: expect.stringContaining('current Tor Browser'),
  });
});

it('asks the check site for a fresh answer unless told not to', async () => {
  checkAnswer = (_request, response) => response.end('<h1 class=on>Congratulations.</h1>');
  await server.call('tor_check_identity', { timeout: 100 });
  expect(checkSite.requests.at(-1).url).toMatch(/^\/\?_=./);
  await server.call('tor_check_identity', { cache_buster: false });
  expect(checkSite.requests.at(-1).url).toBe('/');
});
