import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';
import { lab } from '../../harness/lab.js';
import { descendantsOf } from '../../harness/processes.js';
import { serveSite, type Site } from '../../harness/sites.js';
import { fakeControl } from '../control/fake-control.js';
import {
  eventually,
  onionKeyPair,
  type OwnTor,
  relayAt,
  serverForTest,
  SOCKS_LINE,
  startTor,
  UNKNOWN_ONION,
} from '../../harness/own-tor.js';

let tor: OwnTor;
let site: Site;
beforeAll(async () => {
  tor = await startTor((folder) => [SOCKS_LINE, `SocksPort unix:${folder}/socks`, 'ExcludeExitNodes {de}']);
  site = await serveSite({ '/': '<title>Site</title>' });
});
afterAll(() => Promise.all([tor.stop(), site.close()]));

/** The real tor's control port behind a filter like that of Whonix and Tails. */
function filteredControl(allowed: RegExp) {
  return fakeControl(async (line) => {
    if (/^(PROTOCOLINFO|AUTHENTICATE)/.test(line)) return undefined;
    return allowed.test(line) ? `${(await tor.control.request(line)).raw}\n` : '510 Command filtered\r\n';
  });
}

it('uses a running tor over Unix sockets, and leaves it as it was', async () => {
  const keys = mkdtempSync(join(tmpdir(), 'onion-keys-'));
  onTestFinished(() => rmSync(keys, { recursive: true }));
  writeFileSync(join(keys, 'a.auth_private'), `${UNKNOWN_ONION}:descriptor:x25519:${onionKeyPair().secret}`);
  const options = () => tor.control.getConf('ExitNodes', 'StrictNodes', 'ExcludeExitNodes');
  const before = await options();
  const server = await serverForTest({
    args: [
      '--tor-socks',
      `unix:${tor.node.path('socks')}`,
      '--tor-control',
      tor.controlPath,
      '--caps',
      'tor-routing,http-over-tor',
      '--onion-auth-dir',
      keys,
    ],
  });
  expect(await server.call('tor_status')).toMatchObject({ running: true, external: true, circuit_established: true });
  await server.call('tor_exclude_exit_countries', { country_codes: ['nl'] });
  await server.call('tor_set_exit_nodes', { nodes: ['exitse', 'exitnl'], strict: true });
  expect(await options()).toMatchObject({ ExcludeExitNodes: [expect.stringMatching(/^{de},.*{NL}/)] });
  for (const tool of ['browser_navigate', 'tor_http_request']) {
    await server.call(tool, { url: site.url() });
    expect(relayAt(site.requests.at(-1).remoteAddress).country).toBe('se');
    // Only a stream that is known to be ours is closed when exits keep refusing it.
    expect((await server.fail(tool, { url: lab.urls.refused })).code).toBe('exit_refused');
  }
  expect(descendantsOf(server.pid).filter(({ command }) => command.includes('torrc'))).toEqual([]);
  expect(await tor.control.onionClientAuthView()).toHaveLength(1);

  await server.client.close();
  expect([await options(), await tor.control.onionClientAuthView(), tor.process.running]).toEqual([before, [], true]);
});

it("keeps the user's StrictNodes under a pin", async () => {
  await tor.control.setConf({ StrictNodes: '1' });
  onTestFinished(() => tor.control.resetConf('StrictNodes'));
  const server = await serverForTest({
    args: ['--tor-socks', await tor.listener('socks'), '--tor-control', tor.controlPath, '--caps', 'tor-routing'],
  });
  expect(await server.call('tor_set_exit_country', { country_code: 'nl' })).toMatchObject({ strict: true });
  expect(await tor.control.getConf('StrictNodes')).toEqual({ StrictNodes: ['1'] });
});

it('loses only the tools that need what a filter refuses', async () => {
  const filter = await filteredControl(/^(SIGNAL NEWNYM|GETINFO status\/circuit-established)$/);
  const server = await serverForTest({
    args: [
      '--tor-socks',
      await tor.listener('socks'),
      '--tor-control',
      `${filter.port}`,
      '--caps',
      'tor-routing,http-over-tor',
    ],
  });
  expect(await server.call('tor_status')).toMatchObject({ running: true, bootstrap: null, circuit_established: true });
  expect((await server.call('tor_http_request', { url: site.url() })).status).toBe(200);
  expect(relayAt((await server.call('tor_resolve', { hostname: site.host })).address).role).toBe('exit');
  expect((await server.fail('tor_http_request', { url: UNKNOWN_ONION })).code).toBe('onion_not_found');
  expect((await server.call('tor_new_identity')).signaled).toBe(true);
  const needy = {
    tor_circuit_status: {},
    tor_events: {},
    tor_site_circuit: { site: site.host },
    tor_set_exit_country: { country_code: 'se' },
  };
  for (const [tool, input] of Object.entries(needy)) {
    expect((await server.fail(tool, input)).code, tool).toBe('tor_control_unavailable');
  }
});

it('puts the pins back when its control connection is cut', async () => {
  const relay = await filteredControl(/^(?!SETEVENTS)/);
  const server = await serverForTest({
    args: ['--tor-socks', await tor.listener('socks'), '--tor-control', `${relay.port}`, '--caps', 'tor-routing'],
  });
  await server.call('tor_set_exit_country', { country_code: 'nl' });
  await tor.control.resetConf('ExitNodes');
  relay.hangUp();
  // A command that is under way turns the close into a reset.
  expect(await eventually(async () => (await server.send('tor_status')).notices?.join())).toMatch(
    /tor was lost \((tor closed the control connection|The connection failed)/,
  );
  expect(await tor.control.getConf('ExitNodes')).toEqual({ ExitNodes: ['{NL}'] });
  await server.client.close();
  expect(await tor.control.getConf('ExitNodes')).toEqual({ ExitNodes: [] });
});

it.each(['--tor-socks', '--tor-control'])('names a %s that is not there', async (flag) => {
  const missing = tor.node.path('removed');
  const addresses = { '--tor-socks': tor.node.path('socks'), '--tor-control': tor.controlPath, [flag]: missing };
  const server = await serverForTest({ args: Object.entries(addresses).flat() });
  expect(await server.call('tor_status')).toMatchObject({
    running: false,
    code: 'tor_unreachable',
    error: expect.stringContaining(`${missing}, set by ${flag}`),
  });
});

it('tells the causes apart with only a SOCKS port, and goes nowhere once that is gone', async () => {
  let replyCode = 0;
  const asked: string[] = [];
  const socks = createServer((socket: Socket) => {
    const answers = [() => Buffer.of(5, 2), () => Buffer.of(1, 0)];
    socket
      .on('error', () => undefined)
      .on('data', (data) => {
        const next = answers.shift();
        if (next) return void socket.write(next());
        asked.push(data.subarray(5, 5 + data[4]).toString());
        socket.end(Buffer.of(5, replyCode, 0, 1, 0, 0, 0, 0, 0, 0));
      });
  });
  onTestFinished(() => void socks.close());
  const server = await serverForTest({
    args: ['--tor-socks', `${await listenOnLoopback(socks)}`, '--caps', 'http-over-tor'],
  });
  const tools = ['browser_navigate', 'tor_http_request'];
  const causes = {
    onion_not_found: 0xf0,
    onion_offline: 0xf2,
    onion_auth_required: 0xf4,
    onion_auth_rejected: 0xf5,
    connection_refused: 5,
  };
  for (const [code, reply] of Object.entries(causes)) {
    replyCode = reply;
    for (const tool of tools) expect((await server.fail(tool, { url: lab.urls.onion })).code, tool).toBe(code);
  }
  replyCode = 4;
  expect((await server.fail('tor_http_request', { url: 'https://made-up.test/' })).code).toBe('host_not_found');
  expect(asked).toContain('made-up.test');
  // Without a control port there is no rate limit to wait for, so the whole wait is the one that was asked for.
  const renewed = await server.call('tor_new_identity', { post_signal_sleep: 0.5 });
  expect(renewed.signaled).toBe(false);
  expect(renewed.waited).toBeGreaterThan(0.49);

  socks.close();
  const seen = site.requests.length;
  for (const tool of tools) expect((await server.fail(tool, { url: site.url() })).code, tool).toBe('tor_unreachable');
  expect([(await server.call('tor_status')).running, site.requests.length]).toEqual([false, seen]);
});
