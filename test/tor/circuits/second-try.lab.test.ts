import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { sends } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { type OwnTor, SOCKS_LINE, startTor } from '../../harness/own-tor.js';
import { type Pages, serveSite, type SiteOptions } from '../../harness/sites.js';

let tor: OwnTor;
/** By host: how many of its first circuits break, and the SOCKS passwords, one for each circuit, that came. */
const hosts = new Map<string, { breaks: number; passwords: Set<string> }>();

// The test attaches the streams, so that it can end one as tor does when its circuit is destroyed.
beforeAll(async () => {
  tor = await startTor(() => [SOCKS_LINE, '__LeaveStreamsUnattached 1']);
  await tor.control.subscribe(['STREAM'], async ({ id, status, purpose, target, socksPassword }) => {
    if (status !== 'DETACHED' && (status !== 'NEW' || purpose !== 'USER')) return;
    const host = hosts.get(target.replace(/:\d+$/, ''));
    host?.passwords.add(socksPassword);
    if (host && host.passwords.size <= host.breaks) await tor.control.closeStream(id, 5);
    else await tor.control.attachStream(id, '0');
  });
});
const server = useServer(async () => ({
  args: ['--tor-socks', await tor.listener('socks'), '--tor-control', tor.controlPath, '--caps', 'http-over-tor'],
}));
afterAll(() => tor?.stop());

async function siteThatBreaks(breaks: number, pages: Pages = { '/': '<p>Here' }, options?: SiteOptions) {
  const site = await serveSite(pages, options);
  onTestFinished(() => site.close());
  const seen = { breaks, passwords: new Set<string>() };
  hosts.set(site.host, seen);
  return { ...site, circuits: () => seen.passwords.size };
}

const retried = expect.stringContaining('a new circuit was tried');

describe.each(['browser_navigate', 'tor_http_request'])('%s', (tool) => {
  it.each([{}, { onion: true }])('tries a connection that failed inside Tor on a new circuit: %j', async (options) => {
    const site = await siteThatBreaks(1, undefined, options);
    expect(await server.call(tool, { url: site.url() })).toMatchObject({ status: 200, retried });
    expect([site.requests.length, site.circuits()]).toEqual([1, 2]);
    expect((await server.call(tool, { url: site.url() })).retried).toBeUndefined();
  });

  it('tries only once more', async () => {
    const site = await siteThatBreaks(Infinity);
    expect(await server.fail(tool, { url: site.url() })).toMatchObject({ code: 'connection_failed', retried });
    expect(site.circuits()).toBe(2);
  });

  it('asks only for the hop that failed', async () => {
    const last = await siteThatBreaks(1);
    const first = await siteThatBreaks(0, { '/': sends('', { Location: last.url() }, 302) });
    expect(await server.call(tool, { url: first.url() })).toMatchObject({ url: last.url(), retried });
    expect([first.requests.length, last.requests.length]).toEqual([1, 1]);
  });

  it('leaves a connection that the site broke after the request', async () => {
    const site = await siteThatBreaks(0, { '/': ({ socket }) => socket.destroy() });
    expect((await server.fail(tool, { url: site.url() })).retried).toBeUndefined();
    expect(site.circuits()).toBe(1);
  });
});

it('tries a link again with its referrer, as one step of the history', async () => {
  const last = await siteThatBreaks(1);
  const first = await siteThatBreaks(0, { '/': `<a href="${last.url()}">On</a>` });
  await server.call('browser_navigate', { url: first.url() });
  expect(await server.call('browser_click', { target: 'a' })).toMatchObject({ status: 200, retried });
  expect(last.requests.map(({ headers }) => [headers.referer, headers['sec-fetch-site']])).toEqual([
    [first.url(), 'cross-site'],
  ]);
  expect((await server.call('browser_navigate_back')).url).toBe(first.url());
});

it("leaves the browser's form to the agent, and sends an HTTP POST once", async () => {
  const last = await siteThatBreaks(1);
  const first = await siteThatBreaks(0, { '/': `<form method=post action="${last.url()}"><button>Pay</button>` });
  await server.call('browser_navigate', { url: first.url() });
  const { navigation_error } = await server.call('browser_click', { target: 'button' });
  expect(navigation_error).toEqual({ code: 'connection_failed', error: expect.any(String) });
  const api = await siteThatBreaks(1);
  await server.call('tor_http_request', { url: api.url(), method: 'POST', body: 'once' });
  expect([last.requests, api.requests.map(({ body }) => body)]).toEqual([[], ['once']]);
});

it('does not send a form again for the redirect that answered it', async () => {
  const last = await siteThatBreaks(1);
  const first = await siteThatBreaks(0, {
    '/': '<form method=post action=/pay><button>Pay</button>',
    '/pay': sends('', { Location: last.url() }, 303),
  });
  await server.call('browser_navigate', { url: first.url() });
  expect(await server.call('browser_click', { target: 'button' })).toMatchObject({ url: last.url(), retried });
  expect([...first.requests, ...last.requests].map(({ method }) => method)).toEqual(['GET', 'POST', 'GET']);
});

it('does not advise plain HTTP when it is the circuits that break', async () => {
  const site = await siteThatBreaks(Infinity);
  const url = site.url().replace('https:', 'http:');
  expect(await server.fail('browser_navigate', { url })).toMatchObject({ code: 'connection_failed', retried });
});
