import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { SocksClient } from 'socks';
import { describe, expect, onTestFinished, test } from 'vitest';
import { describeBundle } from '../../src/bundle/layout.js';
import { fetchThroughTor } from '../../src/lab/network/request.js';
import { replaceFile } from '../../src/lab/stand-in/copy-tree.js';
import { copyRealBundle, joinLab } from '../../src/lab/stand-in/lab-copy.js';
import { freePort, listenOnLoopback } from '../../src/support/listen.js';
import { OwnedProcess } from '../../src/support/processes/owned-process.js';
import { RunFolder } from '../../src/support/files/run-folder.js';
import { until } from '../../src/support/wait.js';
import { lab } from '../harness/lab.js';
import { serveSite } from '../harness/sites.js';

const ca = readFileSync(lab.caFile, 'utf8');
const get = (url, socksPort = lab.socksPort) => fetchThroughTor(url, { socksPort, ca });

async function dial(host, port, socksPort = lab.socksPort) {
  const proxy = { host: '127.0.0.1', port: socksPort, type: 5 as const };
  return (await SocksClient.createConnection({ proxy, command: 'connect', destination: { host, port } })).socket;
}

async function site(...args: Parameters<typeof serveSite>) {
  const served = await serveSite(...args);
  onTestFinished(() => served.close());
  return served;
}

/** Starts the bundle's tor with the bundle's own defaults and GeoIP file. */
async function startClient(...options) {
  const bundle = describeBundle(lab.tbbRoot)!;
  const folder = new RunFolder();
  const socksPort = await freePort();
  const tor = new OwnedProcess(
    bundle.torBinary!,
    [
      ...['--defaults-torrc', bundle.torrcDefaults!, '-f', join(folder.path, 'none'), '--ignore-missing-torrc'],
      ...['DataDirectory', folder.path, 'GeoIPFile', bundle.geoip!, 'SocksPort', String(socksPort), ...options],
    ],
    { cwd: bundle.torWorkingDir, env: { LD_LIBRARY_PATH: join(bundle.torBinary!, '..') } },
  );
  onTestFinished(() => tor.stop().then(() => folder.remove()));
  await until(() => !tor.running || tor.output.includes('Bootstrapped 100%'), AbortSignal.timeout(100_000));
  expect(tor.running, tor.output).toBe(true);
  return { tor, socksPort };
}

function canary() {
  const seen = { connections: 0 };
  const server = createServer((socket) => {
    seen.connections++;
    socket.destroy();
  });
  onTestFinished(() => void server.close());
  return { server, seen };
}

describe('exits', () => {
  test.each(['de', 'nl', 'se'])('a new client can pin the one in %s', async (country) => {
    const { socksPort } = await startClient('ExitNodes', `{${country}}`, 'StrictNodes', '1');
    const exit = lab.relays.find((relay) => relay.role === 'exit' && relay.country === country)!;
    expect(JSON.parse(await get(`${lab.urls.checkUrl}api/ip`, socksPort))).toEqual({ IsTor: true, IP: exit.address });
  });

  test('refuse other loopback ports and addresses, even when a stream is forced on them', async () => {
    const controlPort = await freePort();
    const { socksPort } = await startClient(
      ...['ControlPort', String(controlPort), 'CookieAuthentication', '0'],
      ...['__LeaveStreamsUnattached', '1', 'ClientRejectInternalAddresses', '0'],
    );
    const control = connect(controlPort, '127.0.0.1').on('error', () => undefined);
    let heard = '';
    control.on('data', (data) => (heard += data));
    const hear = (pattern) => until(() => new RegExp(pattern).exec(heard)?.[1], AbortSignal.timeout(60_000));
    control.write('AUTHENTICATE\r\nSETEVENTS STREAM CIRC\r\n');

    for (const exit of lab.relays.filter(({ role }) => role === 'exit')) {
      heard = '';
      control.write(
        `EXTENDCIRCUIT 0 ${lab.relays.find(({ role }) => role === 'guard')!.fingerprint},${exit.fingerprint}\r\n`,
      );
      const circuit = await hear('250 EXTENDED (\\d+)');
      await hear(`CIRC ${circuit} (BUILT)`);
      const outcomeOf = async (host, port) => {
        heard = '';
        dial(host, port, socksPort).catch(() => undefined);
        const stream = await hear(`STREAM (\\d+) NEW 0 ${host}:${port} `);
        control.write(`ATTACHSTREAM ${stream} ${circuit}\r\n`);
        return hear(`STREAM ${stream} ((SUCCEEDED|DETACHED|FAILED) .*)`);
      };
      const [onLocalhost, onExitAddress] = [canary(), canary()];
      const otherPort = await listenOnLoopback(onExitAddress.server, exit.address);
      expect(await outcomeOf('check.test', lab.sitePorts.https)).toMatch(/^SUCCEEDED/);
      expect(await outcomeOf('127.0.0.1', await listenOnLoopback(onLocalhost.server))).toContain('REASON=EXITPOLICY');
      expect(await outcomeOf('check.test', otherPort)).toContain('REASON=EXITPOLICY');
      expect(await outcomeOf(new URL(lab.urls.refused).hostname, lab.sitePorts.https)).toContain('REASON=EXITPOLICY');
      expect([onLocalhost.seen, onExitAddress.seen]).toEqual([{ connections: 0 }, { connections: 0 }]);
    }
  });

  test('are not even asked for a loopback address by an ordinary client', async () => {
    const { server, seen } = canary();
    await expect(dial('127.0.0.1', await listenOnLoopback(server))).rejects.toThrow(/rejected/);
    expect(seen.connections).toBe(0);
  });

  test('resolve a name only while a site has it', async () => {
    await expect(get(lab.urls.unknown)).rejects.toThrow(/HostUnreachable/);
    const withdrawn = await site();
    await withdrawn.close();
    await expect(get(withdrawn.url())).rejects.toThrow(/HostUnreachable/);
  });
});

describe('sites', () => {
  test.each([
    { scheme: 'https' },
    { scheme: 'http' },
    { scheme: 'https', onion: true },
    { scheme: 'http', onion: true },
  ] as const)('a test can serve one with %o', async (options) => {
    const served = await site({ '/': 'home' }, options);
    expect(await get(served.url('/?a=1'))).toBe('home');
    expect(await get(served.page('größer'))).toBe('größer');
    expect(served.requests.map(({ url, connectionId }) => [url, connectionId])).toEqual([
      ['/?a=1', 1],
      ['/page-2', 2],
    ]);
  });

  test.each([
    ['untrusted', /unable to verify/],
    ['wrong-name', /does not match/],
  ] as const)('a certificate fails when %s', async (certificate, error) => {
    await expect(get((await site({}, { certificate })).url())).rejects.toThrow(error);
  });

  test('a request body is recorded and still readable', async () => {
    const served = await site(async (request, response) => response.end(await text(request)), { scheme: 'http' });
    const socket = await dial(served.host, lab.sitePorts.http);
    socket.write(`POST / HTTP/1.0\r\nHost: ${served.host}\r\nContent-Length: 5\r\n\r\nhello`);
    expect(await text(socket)).toMatch(/\r\n\r\nhello$/);
    expect(served.requests[0].body).toBe('hello');
  });

  test("a site's reset is passed on as a reset, after what it had sent", async () => {
    let siteSocket;
    const served = await site(
      (request, response) => {
        siteSocket = request.socket;
        response.write('half');
      },
      { scheme: 'http' },
    );
    // tor turns every end into a plain close, so this dials the port that an exit would.
    const socket = connect(lab.sitePorts.http, lab.relays.find(({ role }) => role === 'exit')!.address);
    socket.write(`GET / HTTP/1.1\r\nHost: ${served.host}\r\n\r\n`);
    expect(String(await once(socket, 'data'))).toContain('half');
    siteSocket.resetAndDestroy();
    await expect(once(socket, 'end')).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('the guestbook shows what was sent as text', async () => {
    const socket = await dial(lab.onionHost, 80);
    socket.write(`POST /sign HTTP/1.0\r\nHost: ${lab.onionHost}\r\nContent-Length: 10\r\n\r\nname=%3Cb>`);
    expect(await text(socket)).toContain('<dd id="name">&#60;b&#62;</dd>');
  });
});

test("the copy of a real Tor Browser has its programs but not its user's data, and the original is unchanged", async () => {
  const folder = new RunFolder();
  onTestFinished(() => folder.remove());
  const [original, copy] = ['original', 'copy'].map((name) => join(folder.path, name));
  const shipped = ['firefox', 'TorBrowser/Tor/tor', 'TorBrowser/Data/Tor/geoip', 'TorBrowser/Data/Tor/torrc-defaults'];
  const personal = ['Downloads/a.pdf', 'TorBrowser/Data/Tor/state', 'TorBrowser/Data/Browser/profile.default/prefs.js'];
  const files = [...shipped, ...personal];
  for (const file of files) await replaceFile(join(original, 'Browser', file), '# original');

  await copyRealBundle(describeBundle(original)!, copy);
  await joinLab(copy, lab);
  expect(files.filter((file) => existsSync(join(copy, 'Browser', file)))).toEqual(shipped);
  expect(readFileSync(describeBundle(copy)!.torrcDefaults!, 'utf8')).toMatch(/^# original\n[^]*^DirAuthority /m);
  for (const file of files) expect(readFileSync(join(original, 'Browser', file), 'utf8')).toBe('# original');
});
