import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { relayLines } from '../../../src/lab/network/torrc.js';
import { freePort, listenOnLoopback } from '../../../src/support/listen.js';
import { saveGuardsOnceChosen } from '../../../src/tor/process/data-folder.js';
import type { LabServerOptions } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import type { TestServer } from '../../harness/server.js';
import { serveSite } from '../../harness/sites.js';
import { eventually, relayAt, serverForTest, SOCKS_LINE, startTor } from '../../harness/own-tor.js';

const folder = mkdtempSync(join(tmpdir(), 'tor process '));
afterAll(() => rmSync(folder, { recursive: true }));

function fileWith(content: string | Buffer) {
  const path = join(mkdtempSync(join(folder, 'file')), 'torrc');
  writeFileSync(path, content);
  return path;
}

/** A Tor Browser that has nothing but a tor, which is a shell script unless the lab's is wanted. */
function bundleWithTor(script?: string) {
  const root = mkdtempSync(join(folder, 'bundle'));
  const tor = join(root, 'Browser/TorBrowser/Tor/tor');
  mkdirSync(join(tor, '..'), { recursive: true });
  writeFileSync(join(root, 'Browser/firefox'), '');
  if (script === undefined) symlinkSync(lab.torBinary, tor);
  else writeFileSync(tor, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return root;
}

const torOf = (server: TestServer) =>
  descendantsOf(server.pid).find(({ command }) => command.includes('--defaults-torrc'));

describe('starting', () => {
  it('gives tor the settings, its folder and a clean environment, and leaves no trace on a test network', async () => {
    const [socks_port, control_port] = [await freePort('127.0.0.1'), await freePort('127.0.0.1')];
    const torrc = fileWith(Buffer.from('\ufeffExitNodes {se}\r\nExcludeExitNodes {de}\r\nSocksPort 1\r\n', 'utf16le'));
    const server = await serverForTest({
      args: [
        '--socks-port',
        `${socks_port}`,
        '--control-port',
        `${control_port}`,
        '--torrc',
        torrc,
        '--caps',
        'tor-routing,http-over-tor',
        '--reveal-guards',
      ],
      env: { TOR_PT_PROXY: 'socks5://127.0.0.1:1', https_proxy: 'http://127.0.0.1:1' },
    });
    expect(await server.call('tor_status', { timeout: 100 })).toMatchObject({
      socks_port,
      control_port,
      bootstrap_percent: 100,
    });
    const tor = torOf(server);
    expect(tor.command).toContain('ExtendedErrors IPv6Traffic PreferIPv6 KeepAliveIsolateSOCKSAuth');
    expect(tor.command).toContain(`GeoIPFile ${lab.tbbRoot}`);
    expect(readlinkSync(`/proc/${tor.pid}/cwd`)).toBe(join(lab.tbbRoot, 'Browser'));
    const environment = readFileSync(`/proc/${tor.pid}/environ`, 'utf8');
    expect(environment).not.toMatch(/TOR_PT|https_proxy/);
    expect(environment).toContain(`LD_LIBRARY_PATH=${join(lab.tbbRoot, 'Browser/TorBrowser/Tor')}`);

    const exitCountry = async () => {
      await server.call('tor_http_request', { url: lab.urls.news });
      const { path } = await server.call('tor_site_circuit', { site: lab.urls.news });
      expect(relayAt(path[0].ip)).toMatchObject({ role: 'guard', fingerprint: path[0].fingerprint });
      return path.at(-1).country;
    };
    expect(await exitCountry()).toBe('SE');
    expect((await server.fail('tor_set_exit_country', { country_code: 'de' })).code).toBe('no_usable_exit');
    await server.call('tor_set_exit_country', { country_code: 'nl' });
    expect(await exitCountry()).toBe('NL');
    await server.call('tor_clear_exit_policy');
    expect(await exitCountry()).toBe('SE');

    await server.client.close();
    await eventually(() => stillRunning([tor]).length === 0);
    expect(readdirSync(server.home, { recursive: true })).toEqual([]);
  });

  it.each([
    [[], true],
    [['--ephemeral-tor'], false],
  ])("off a test network, with %j, keeps tor's state: %s", async (args, kept) => {
    const server = await serverForTest({
      tbbRoot: bundleWithTor(),
      args: ['--torrc', fileWith('DisableNetwork 1\n'), ...args],
    });
    expect(await server.call('tor_status')).toMatchObject({ running: true, bootstrap_percent: 0, socks_port: null });
    await server.client.close();
    expect(existsSync(join(server.home, '.local/state/torbrowser-mcp/tor/state'))).toBe(kept);
  });

  it('has the first guards saved at once, which tor would put off for ten minutes', async () => {
    const tor = await startTor(() => [SOCKS_LINE, 'AvoidDiskWrites 1']);
    onTestFinished(() => tor.stop());
    await saveGuardsOnceChosen(tor.control);
    await eventually(() => /^Guard /m.test(tor.node.read('state')));
  });

  it.each(['--socks-port', '--control-port'])('names a held %s', async (flag) => {
    const holder = createServer();
    onTestFinished(() => void holder.close());
    const port = await listenOnLoopback(holder);
    const server = await serverForTest({ args: [flag, `${port}`] });
    expect(await server.call('tor_status')).toMatchObject({
      running: false,
      code: 'port_in_use',
      error: expect.stringContaining(`127.0.0.1:${port}, set by ${flag}`),
    });
  });

  it.each<[string, () => LabServerOptions]>([
    [
      'libevent-2.1.so.7: cannot open',
      () => ({
        tbbRoot: bundleWithTor(
          'head -c 1000000 /dev/zero | tr "\\0" "\\n"; echo "tor: libevent-2.1.so.7: cannot open shared object file" >&2; exit 127',
        ),
      }),
    ],
    ["Unknown option 'NoSuchOption'", () => ({ args: ['--torrc', fileWith('NoSuchOption 1\n')] })],
  ])('passes on the line %j', async (line, options) => {
    const server = await serverForTest(options());
    expect(await server.fail('tor_circuit_status')).toMatchObject({
      code: 'tor_start_failed',
      error: expect.stringContaining(line),
    });
  });
});

describe('bridges', () => {
  it('bootstraps through obfs4, and never shows the bridge', async () => {
    const [address, port] = ['127.80.0.1', await freePort('127.80.0.1')];
    const bridge = await startTor(() => [
      ...relayLines({ nickname: 'hiddenbridge', address }),
      ...['BridgeRelay 1', 'PublishServerDescriptor 0', 'ExitRelay 0', 'ExtORPort auto'],
      ...[`ServerTransportPlugin obfs4 exec ${lab.obfs4Binary}`, `ServerTransportListenAddr obfs4 ${address}:${port}`],
    ]);
    onTestFinished(() => bridge.stop());
    const [, cert] = await eventually(
      () => /cert=(\S+)/.exec(bridge.node.read('pt_state/obfs4_bridgeline.txt')) ?? undefined,
    );
    const { fingerprint } = bridge.node;
    const server = await serverForTest({
      args: [
        '--bridge',
        `Bridge obfs4 ${address}:${port} ${fingerprint} cert=${cert} iat-mode=0\r\n`,
        '--caps',
        'http-over-tor',
        '--log-level',
        'debug',
      ],
    });
    expect((await server.call('tor_http_request', { url: lab.urls.news })).status).toBe(200);
    expect(
      descendantsOf(torOf(server).pid)
        .map(({ command }) => command)
        .join(),
    ).toContain('lyrebird');
    expect((await server.call('tor_entry_guards')).guards).toEqual([
      { fingerprint: 'guard-1', nickname: 'guard-1', status: 'up' },
    ]);
    const replies = [
      await server.call('tor_site_circuit', { site: lab.urls.news }),
      await server.call('tor_events', { cursor: 0, limit: 1000 }),
      await server.call('tor_get_info', {
        keys: ['circuit-status', 'stream-status', 'orconn-status', 'entry-guards', 'ns/all', 'status/bootstrap-phase'],
      }),
    ];
    expect(replies[0].path[0].nickname).toBe('guard-1');
    const shown = JSON.stringify(replies) + server.stderr() + torOf(server).command;
    for (const secret of [address, fingerprint, cert, 'hiddenbridge']) expect(shown).not.toContain(secret);
  });

  it('reports the phase, and carries on, when the built-in ones do not answer', async () => {
    const server = await serverForTest({ args: ['--bridges', 'obfs4', '--call-timeout', '3'] });
    await eventually(async () =>
      (await server.send('tor_events', { types: ['warning'] })).events?.some(({ message }) =>
        message.includes('[address]'),
      ),
    );
    const progress = [];
    const reply = await server.send(
      'tor_resolve',
      { hostname: 'a.test' },
      { onprogress: ({ message }) => progress.push(message) },
    );
    expect(reply).toMatchObject({ code: 'tor_not_ready', error: expect.stringMatching(/Connecting to Tor: \d+%/) });
    expect(progress).toContainEqual(expect.stringMatching(/^Connecting to Tor/));
    expect(
      JSON.stringify(await eventually(async () => (await server.send('tor_events', { cursor: 0 })).events)),
    ).not.toContain('127.70.0.1');
  });
});

describe('faults', () => {
  it.each([
    ['SIGKILL', 'was ended by SIGKILL'],
    ['SIGSTOP', 'froze'],
  ])('after %s mid-call, the call says why and the next has the pin in force', async (signal, cause) => {
    const site = await serveSite({ '/': 'hello', '/hang': () => undefined });
    onTestFinished(() => site.close());
    const server = await serverForTest({ args: ['--caps', 'tor-routing,http-over-tor'] });
    await server.call('tor_set_exit_country', { country_code: 'se' });
    const { socks_port } = await server.call('tor_status');
    const hanging = server.fail('tor_http_request', { url: site.url('/hang') });
    await eventually(() => site.requests.length > 0);
    const old = torOf(server);
    process.kill(old.pid, signal);
    expect(await hanging).toMatchObject({ code: 'tor_lost', error: expect.stringContaining(cause) });

    const next = await server.call('tor_http_request', { url: site.url() });
    expect(next.notices.join()).toContain(cause);
    expect(relayAt(site.requests.at(-1).remoteAddress).country).toBe('se');
    expect(torOf(server).command).toContain('ExitNodes {SE}');
    expect(await server.call('tor_status')).toMatchObject({ socks_port });
    expect(stillRunning([old])).toEqual([]);
  });
});
