import { beforeAll, describe, expect, it } from 'vitest';
import { sends, useSite } from '../harness/browsing.js';
import { startServer, useServer } from '../harness/lab-server.js';
import type { Site } from '../harness/sites.js';

/** A site that counts connections, which come before any request. */
function useForbiddenSite() {
  const site = useSite() as Site & { connections: number };
  beforeAll(() => {
    site.connections = 0;
    site.server.on('connection', () => site.connections++);
  });
  return site;
}

const redirect = (request, response) =>
  response.writeHead(302, { Location: new URL(request.url, 'https://any').searchParams.get('to') }).end();
const via = (site: Site, url: string) => site.url(`/redirect?to=${encodeURIComponent(url)}`);

/** A page that reaches for `other` in every way, and whose `tried` settles when each has had its answer. */
const reachingFor = (other: Site, own: Site) => `<!doctype html><title>Reaching</title>
  <link rel=preconnect href="${other.origin}"><link rel=prefetch href="${other.url('/prefetch')}">
  <link rel=stylesheet href="${other.url('/style')}"><link rel=icon href="${other.url('/icon')}">
  <script src="${other.url('/script')}"></script><img src="${via(own, other.url('/image'))}">
  <iframe src="${other.url('/frame')}"></iframe><object data="${other.url('/object')}"></object>
  <video src="${other.url('/video')}"></video>
  <script>
    const url = ${JSON.stringify(other.url('/'))};
    const outcome = (work) => work.then(() => 'reached', () => 'failed');
    const event = (source) => new Promise((resolve, reject) => Object.assign(source, { onopen: resolve, onerror: reject }));
    const worker = new Worker(URL.createObjectURL(new Blob([
      'fetch(' + JSON.stringify(url) + ', {mode: "no-cors"}).then(() => postMessage("reached"), () => postMessage("failed"))'])));
    navigator.sendBeacon(url, 'x');
    window.tried = Promise.all([
      outcome(fetch(url, { mode: 'no-cors' })),
      outcome(fetch(url, { method: 'PUT' })),
      outcome(event(new WebSocket(url.replace('https', 'wss')))),
      outcome(event(new EventSource(url))),
      new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))),
      outcome(fetch('/')),
    ]);
  </script>`;

async function expectHeld(server, own: Site, other: Site & { connections: number }) {
  await server.call('browser_navigate', { url: own.page(reachingFor(other, own)) });
  const { result } = await server.call('browser_evaluate', { script: 'return window.tried' });
  expect(result).toEqual(['failed', 'failed', 'failed', 'failed', 'failed', 'reached']);
  const refusal = await server.fail('browser_navigate', { url: via(own, other.url()) });
  expect(refusal).toMatchObject({ code: 'host_not_allowed', error: expect.stringContaining(other.host) });
  expect(other.connections).toBe(0);
}

describe('--allowed-hosts', () => {
  const other = useForbiddenSite();
  const own = useSite({
    '/redirect': redirect,
    '/alternative': (request, response) =>
      sends('<h1>Here</h1>', { 'Alt-Svc': `h2="${new URL(other.origin).host}"` })(request, response),
  });
  const server = useServer(() => ({ args: ['--allowed-hosts', own.host, '--caps', 'http-over-tor', '--unsafe'] }));

  it('holds for all that a page loads, and for redirects', async () => {
    await server.call('browser_navigate', { url: own.url('/alternative') });
    await expectHeld(server, own, other);
  });

  it.each([
    ['a link', () => `<a id=go href="${other.url()}">Go</a>`],
    ['a plain-http link', () => `<a id=go href="${other.url().replace('https', 'http')}">Go</a>`],
    ['a form', () => `<form method=post action="${via(own, other.url())}"><button id=go>Go</button></form>`],
  ])('says why %s led nowhere', async (_name, html) => {
    await server.call('browser_navigate', { url: own.page(html()) });
    const { navigation_error } = await server.call('browser_click', { target: '#go' });
    expect(navigation_error).toMatchObject({ code: 'host_not_allowed', error: expect.stringContaining(other.host) });
    expect(other.connections).toBe(0);
  });

  it('holds for downloads and pop-ups', async () => {
    const html = `<a id=save download href="${via(own, other.url('/file'))}">Save</a>
      <button onclick="window.open('${other.url('/pop-up')}')">Open</button>`;
    await server.call('browser_navigate', { url: own.page(html) });
    await server.call('browser_click', { target: '#save' });
    await server.call('browser_navigate', { url: own.page(html) });
    await server.call('browser_click', { target: 'button' });
    await expect
      .poll(async () => JSON.stringify(await server.call('browser_tabs', { action: 'list' })), { timeout: 30_000 })
      .toContain('/pop-up');
    expect(other.connections).toBe(0);
  });

  it('holds for browser_download', async () => {
    for (const url of [other.url(), via(own, other.url())])
      expect((await server.fail('browser_download', { url })).code).toBe('host_not_allowed');
    expect(other.connections).toBe(0);
  });

  it('holds for HTTP over tor', async () => {
    for (const url of [other.url(), via(own, other.url())])
      expect((await server.fail('tor_http_request', { url })).code).toBe('host_not_allowed');
    expect(other.connections).toBe(0);
  });

  it('keeps Tor Browser from fetching its onion aliases', async () => {
    const script = 'return Services.prefs.getBoolPref("browser.urlbar.onionRewrites.enabled", true)';
    expect((await server.call('browser_chrome_evaluate_unsafe', { script })).result).toBe(false);
  });

  it('is in force again in a restarted browser', async () => {
    await server.call('browser_run_node_unsafe', { code: 'await session.runningBrowser.close()' });
    await expectHeld(server, own, other);
  });
});

describe('--onion-only under interception', () => {
  const other = useForbiddenSite();
  const own = useSite({ '/redirect': redirect }, { onion: true });
  const server = useServer({ args: ['--onion-only', '--caps', 'proxy-intercept'] });

  it('holds for the browser and for replay', async () => {
    await expectHeld(server, own, other);
    const { flows } = await server.call('browser_intercept_flows');
    const replay = await server.fail('browser_intercept_replay', { flow_id: flows[0].id, url: other.url() });
    expect(replay.code).toBe('host_not_allowed');
    expect(other.connections).toBe(0);
  });
});

it('does not start with a malformed pattern', async () => {
  await expect(startServer({ args: ['--blocked-hosts', 'a.*.test'] })).rejects.toThrow('is not a host name');
});
