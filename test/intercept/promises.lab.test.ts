import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  createReadStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { connect as connectHttp2 } from 'node:http2';
import { get } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { dialThroughTor } from '../../src/tor/socks.js';
import { startServer } from '../harness/lab-server.js';
import { ensureAptPackages, lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';
import type { TestServer } from '../harness/server.js';
import { harFaults } from './har-schema.js';
import { eventually, type OwnTor, SOCKS_LINE, startTor } from '../harness/own-tor.js';
import { echoOverWebSocket, flowFor, inPage, INTERCEPT, siteFor } from './lab-helpers.js';

const MB = 1_000_000;
const folder = mkdtempSync(join(tmpdir(), 'intercept-'));
const profile = join(folder, 'profile');
const persistent = ['--profile-mode', 'persistent', '--profile-path', profile];
const streams = [];
let tor: OwnTor;
let attached: string[];
let server: TestServer;
let bundleBefore: Record<string, string>;

async function digestsOf(root: string) {
  const digests = {};
  for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
    const [path, hash] = [join(entry.parentPath, entry.name), createHash('sha1')];
    if (entry.isFile()) for await (const chunk of createReadStream(path, { highWaterMark: MB })) hash.update(chunk);
    digests[path] = hash.digest('hex');
  }
  return digests;
}

beforeAll(async () => {
  // With this, Firefox would save the trust in a CA to the profile.
  mkdirSync(profile);
  writeFileSync(join(profile, 'user.js'), 'user_pref("security.nocertdb", false);\n');
  [tor, bundleBefore] = await Promise.all([startTor(() => [SOCKS_LINE]), digestsOf(lab.tbbRoot)]);
  await tor.control.subscribe(['STREAM'], (event) => streams.push(event));
  attached = ['--tor-socks', await tor.listener('socks'), '--tor-control', tor.controlPath];
  server = await startServer({ args: [...INTERCEPT, ...attached, ...persistent] });
});
afterAll(async () => {
  await server?.close();
  await tor?.stop();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

/** The streams that tor was asked to open to a host by name, each with its credentials and its circuit. */
async function streamsTo(host: string) {
  await tor.control.getInfo('version');
  return streams
    .filter(({ status, target }) => status === 'NEW' && target.startsWith(`${host}:`))
    .map(({ id, socksUsername, socksPassword }) => ({
      credentials: `${socksUsername} ${socksPassword}`,
      circuit: streams.find((event) => event.id === id && event.status === 'SUCCEEDED')?.circuitId,
    }))
    .filter(({ circuit }) => circuit);
}

async function dialThroughProxy(host: string) {
  const proxy = { host: '127.0.0.1', port: (await server.call('browser_intercept_start')).intercept_port };
  const credentials = { username: 'reader:0', password: 'p' };
  return dialThroughTor(proxy, { host, port: lab.sitePorts.https }, credentials, AbortSignal.timeout(100_000));
}

test('two sites use two circuits, tor gets their names unresolved, and a replay joins its site', async () => {
  const sites = [await siteFor({ '/': 'A' }), await siteFor({ '/': 'B' }, { http2: true })];
  for (const site of sites) await server.call('browser_navigate', { url: site.url() });
  const before = await streamsTo(sites[0].host);
  const { id } = await flowFor(server, sites[0].url());
  await server.call('browser_intercept_replay', { flow_id: id, timeout: 100 });
  await server.call('browser_intercept_replay', { flow_id: id, url: sites[1].url(), timeout: 100 });
  const [a, b] = [await streamsTo(sites[0].host), await streamsTo(sites[1].host)];
  expect(a.length).toBeGreaterThan(before.length);
  expect(b.length).toBeGreaterThan(1);
  for (const [index, seen] of [a, b].entries()) {
    expect([...new Set(seen.map(({ credentials }) => credentials))]).toEqual([
      expect.stringMatching(`^${sites[index].host}:0 [\\da-f]{64}$`),
    ]);
  }
  expect(a.filter(({ circuit }) => b.some((other) => other.circuit === circuit))).toEqual([]);
  const byAddress = streams.filter(
    ({ status, purpose, target }) => status === 'NEW' && purpose === 'USER' && /^[\d.]+:/.test(target),
  );
  expect(byAddress).toEqual([]);
});

test("a third party's request, and its replay, use the credentials of the page's site", async () => {
  const [first, third] = [await siteFor({ '/': 'A' }), await siteFor({ '/': 'B' })];
  await server.call('browser_navigate', { url: first.url() });
  await inPage(server, `await fetch('${third.url()}', { mode: 'no-cors' })`);
  await server.call('browser_intercept_replay', { flow_id: (await flowFor(server, third.url())).id, timeout: 100 });
  const [[{ credentials }], seen] = [await streamsTo(first.host), await streamsTo(third.host)];
  expect(seen.length).toBeGreaterThan(1);
  expect(new Set(seen.map((stream) => stream.credentials))).toEqual(new Set([credentials]));
});

test('a saved download that is cut upstream is listed as failed', async () => {
  let download;
  const site = await siteFor((_, response) => {
    if (download) return response.writeHead(410).end();
    (download = response)
      .writeHead(200, { 'Content-Disposition': 'attachment; filename=cut.bin' })
      .write('x'.repeat(5000));
  });
  await server.call('browser_navigate', { url: site.url() });
  const listed = async () =>
    (await server.call('browser_downloads_list')).downloads.find(({ name }) => name === 'cut.bin');
  await eventually(listed);
  download.destroy();
  await eventually(async () => (await listed()).state !== 'running');
  expect((await listed()).state).toBe('failed');
});

test("tor's failures keep their explanations, in navigations, flows and replays", async () => {
  const { hostname } = new URL(lab.urls.unknown);
  const failure = await server.fail('browser_navigate', { url: lab.urls.unknown });
  expect(failure.code).toBe('host_not_found');
  const { flows } = await server.call('browser_intercept_flows', { host: hostname });
  expect(flows[0].error).toMatchObject({ code: failure.code, msg: failure.error });
  const site = await siteFor({ '/': 'A', '/never': () => undefined });
  await server.call('browser_navigate', { url: site.url() });
  const { id: flow_id } = await flowFor(server, site.url());
  const replay = (input) => server.fail('browser_intercept_replay', { flow_id, timeout: 100, ...input });
  expect((await replay({ url: 'http://abcdefghijklmnop.onion/' })).code).toBe('onion_v2');
  expect(await replay({ url: site.url('/never'), timeout: 0.5 })).toMatchObject({
    code: 'timeout',
    replay_flow_id: expect.any(String),
  });
  const secure = await siteFor({}, { certificate: 'untrusted' });
  expect((await replay({ url: secure.url() })).code).toBe('certificate_error');
});

test('events reach the page as they come, and the cursor gives the flow again when it completes', async () => {
  let events;
  const site = await siteFor({
    '/': 'A',
    '/events': (_, response) =>
      (events = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).write('retry: 999999\ndata: one\n\n'),
  });
  await server.call('browser_navigate', { url: site.url() });
  const { since } = await server.call('browser_intercept_start');
  expect(
    await inPage(
      server,
      `window.source = new EventSource('/events'); return (await new Promise((got) => (source.onmessage = got))).data`,
    ),
  ).toBe('one');
  const poll = (since) =>
    server.call('browser_intercept_flows', { since, url_contains: '/events', include_bodies: true });
  const open = await poll(since);
  expect(open.flows).toMatchObject([{ complete: false }]);
  expect((await poll(open.next_since)).flows).toEqual([]);
  events.end('data: two\n\n');
  await flowFor(server, site.url('/events'));
  expect((await poll(open.next_since)).flows).toMatchObject([
    { id: open.flows[0].id, complete: true, response: { body: expect.stringContaining('two') } },
  ]);
});

describe('a 200 MB download to a reader that has stalled', () => {
  const resident = () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1]) * 1024;

  test.each(['http/1.1', 'h2'])('grows the server by under 100 MB over %s', async (protocol) => {
    let sent = 0;
    function* megabytes() {
      for (const chunk = Buffer.alloc(MB); sent < 200 * MB; sent += MB) yield chunk;
    }
    const site = await siteFor((_, response) => Readable.from(megabytes(), { highWaterMark: 1 }).pipe(response), {
      http2: true,
    });
    const socket = await dialThroughProxy(site.host);
    // The proxy's CA is given out only to the browser.
    const secure = connectTls({ socket, servername: site.host, ALPNProtocols: [protocol], rejectUnauthorized: false });
    const options = { createConnection: () => secure };
    const before = resident();
    const request =
      protocol === 'h2'
        ? connectHttp2(site.origin, options)
            .on('error', () => undefined)
            .request()
        : get(site.url(), options);
    await once(
      request.on('error', () => undefined),
      'response',
    );

    // The site is held up once a full second passes in which it could send nothing.
    let last = { sent, at: Date.now() };
    await eventually(() => {
      if (sent !== last.sent) last = { sent, at: Date.now() };
      return Date.now() - last.at > 1000;
    });
    expect(resident() - before).toBeLessThan(100 * MB);
    expect(sent).toBeLessThan(100 * MB);
    secure.destroy();
    expect((await flowFor(server, site.url())).error.code).toBe('request_cancelled');
  });
});

test('mitmdump reads our archive and we read its copy; our HAR passes the schema', async () => {
  await ensureAptPackages(['mitmproxy']);
  const site = await siteFor({ '/': '<h1>Kept for later</h1>' }, { http2: true });
  echoOverWebSocket(site);
  await server.call('browser_navigate', { url: site.url() });
  await inPage(
    server,
    `const socket = new WebSocket('${site.url('/live').replace('http', 'ws')}'); socket.onopen = () => socket.send('by-socket'); socket.onmessage = () => socket.close(); await new Promise((done) => (socket.onclose = done))`,
  );
  const saved = await server.call('browser_intercept_save', { path: 'all.mitm' });
  const copy = join(server.outputDir, 'copy.mitm');
  const flags = [
    '--no-server',
    '--set',
    `confdir=${folder}`,
    '--flow-detail',
    '3',
    '--rfile',
    saved.path,
    '--save-stream-file',
    copy,
  ];
  const { stdout } = await promisify(execFile)('mitmdump', flags, { maxBuffer: 100 * MB });
  for (const text of [`GET ${site.url()} HTTP/2.0`, 'Kept for later', 'by-socket']) expect(stdout).toContain(text);
  await server.call('browser_intercept_load', { path: copy });
  expect(await flowFor(server, site.url())).toMatchObject({
    source: 'file',
    response: { body: '<h1>Kept for later</h1>' },
  });

  const har = await server.call('browser_intercept_save', { path: 'all.har' });
  expect(harFaults(JSON.parse(readFileSync(har.path, 'utf8')))).toBeNull();
});

test('a HAR file from a browser can be replayed', async () => {
  const site = await siteFor({ '/form': 'Thanks' });
  const request = {
    method: 'POST',
    url: site.url('/form'),
    httpVersion: 'h2',
    headers: [{ name: 'cookie', value: 'a=1' }],
    postData: { text: 'name=Zoë' },
  };
  const har = JSON.stringify({
    log: { entries: [{ startedDateTime: '2026-01-01T00:00:00Z', request, response: { status: 200 } }] },
  });
  writeFileSync(join(server.outputDir, 'theirs.har'), `\ufeff${har}`, 'utf16le');
  await server.call('browser_intercept_load', { path: 'theirs.har' });
  const { id } = await flowFor(server, site.url('/form'));
  expect((await server.call('browser_intercept_replay', { flow_id: id, timeout: 100 })).status_code).toBe(200);
  expect(site.requests).toMatchObject([{ method: 'POST', body: 'name=Zoë', headers: { cookie: 'a=1' } }]);
});

test('a new identity ends the flows and the connections', async () => {
  const site = await siteFor({ '/': 'A' }, { http2: true });
  await server.call('browser_navigate', { url: site.url() });
  const idle = await dialThroughProxy(site.host);
  const closed = new Promise((resolve) => idle.resume().once('close', resolve));
  expect((await server.call('tor_new_identity', { wait: false })).notes.join()).toContain('Intercepted flows');
  await closed;
  expect((await server.call('browser_intercept_flows', { host: site.host })).flows).toEqual([]);
  await server.call('browser_navigate', { url: site.url() });
  expect((await flowFor(server, site.url())).response.body).toBe('A');
});

test('after a crash the persistent profile holds no trust in the CA, and the bundle is unchanged', async () => {
  await server.call('browser_navigate', { url: lab.urls.news });
  const children = descendantsOf(server.pid);
  process.kill(server.pid, 'SIGKILL');
  await eventually(() => stillRunning(children).length === 0);
  const files = readdirSync(profile, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(
    files.filter((file) => readFileSync(join(file.parentPath, file.name)).includes('torbrowser-mcp interception')),
  ).toEqual([]);
  expect(existsSync(join(profile, 'cert9.db'))).toBe(false);
  expect(readFileSync(join(profile, 'user.js'), 'utf8')).toContain('cert_pinning');

  await server.close();
  server = await startServer({ args: [...attached, ...persistent] });
  expect((await server.call('browser_navigate', { url: lab.urls.news })).status).toBe(200);
  for (const name of ['user.js', 'prefs.js'])
    expect(readFileSync(join(profile, name), 'utf8')).not.toContain('cert_pinning');
  expect(await digestsOf(lab.tbbRoot)).toEqual(bundleBefore);
});
