import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { freePort, listenOnLoopback } from '../../../src/support/listen.js';
import { dialThroughTor } from '../../../src/tor/socks.js';
import { lab } from '../../harness/lab.js';
import { useServer } from '../../harness/lab-server.js';
import { eventually, onionKeyPair, type OwnTor, serverForTest, startTor } from '../../harness/own-tor.js';

const local = createServer((_request, response) =>
  response.setHeader('Content-Type', 'text/html').end('<title>Mine</title>'),
);
local.keepAliveTimeout = 0;
const [localPort, idlePort] = [await listenOnLoopback(local), await freePort()];
const keyFolder = mkdtempSync(join(tmpdir(), 'onion-keys-'));
const key = onionKeyPair();
let host: OwnTor;
const onions = { held: '', lacking: '', outdated: '', gone: '' };

beforeAll(async () => {
  host = await startTor(() => ['SocksPort 0']);
  const unanswered = new Map<string, number>();
  const uploaded = new Set<string>();
  await host.control.subscribe(['HS_DESC'], ({ action, address }) => {
    if (action === 'CREATED') return;
    unanswered.set(address, (unanswered.get(address) ?? 0) + (action === 'UPLOAD' ? 1 : -1));
    if (action === 'UPLOADED') uploaded.add(address);
  });
  for (const name of Object.keys(onions)) {
    const clientAuthV3 = name === 'gone' ? [] : [key.public];
    onions[name] = (await host.control.addOnion({ ports: [{ port: 80, target: localPort }], clientAuthV3 })).serviceId;
  }
  await eventually(() => Object.values(onions).every((id) => uploaded.has(id) && unanswered.get(id) === 0));
  await host.control.delOnion(onions.gone);
  writeFileSync(join(keyFolder, 'held.auth_private'), `${onions.held}:descriptor:x25519:${key.secret}\n`);
  writeFileSync(
    join(keyFolder, 'outdated.auth_private'),
    `${onions.outdated}:descriptor:x25519:${onionKeyPair().secret}\n`,
  );
});
afterAll(async () => {
  local.close();
  await host.stop();
  rmSync(keyFolder, { recursive: true });
});

const server = useServer({
  args: [
    '--caps',
    'onion-service,http-over-tor',
    '--onion-auth-dir',
    keyFolder,
    '--onion-port',
    `${localPort},${idlePort}`,
    '--log-level',
    'debug',
  ],
});
const urlOf = (id: string) => `http://${id}.onion/`;

describe('an onion of someone else', () => {
  it('opens with its key, also after a new identity', async () => {
    expect((await server.call('browser_navigate', { url: urlOf(onions.held) })).title).toBe('Mine');
    await server.call('tor_new_identity');
    expect((await server.call('browser_navigate', { url: urlOf(onions.held) })).title).toBe('Mine');
    expect(server.stderr()).not.toMatch(new RegExp(`${key.secret}|${onions.held}`, 'i'));
  });

  it.each([
    ['lacking', 'onion_auth_required'],
    ['outdated', 'onion_auth_rejected'],
  ])('that is %s gives %s', async (name, code) => {
    for (const tool of ['browser_navigate', 'tor_http_request']) {
      expect((await server.fail(tool, { url: urlOf(onions[name]) })).code, tool).toBe(code);
    }
  });

  it('that has just gone gives onion_offline', async () => {
    // Its introduction points may not know yet, and tor then waits for it until SocksTimeout.
    const torrc = join(keyFolder, 'torrc');
    writeFileSync(torrc, 'SocksTimeout 3\n');
    const impatient = await serverForTest({ args: ['--caps', 'http-over-tor', '--torrc', torrc] });
    const verdict = await eventually(async () => {
      const { code } = await impatient.fail('tor_http_request', { url: urlOf(onions.gone) });
      return code !== 'timeout' && code;
    });
    expect(verdict).toBe('onion_offline');
  });
});

describe('a published onion', () => {
  it('is only for ports that the user named', async () => {
    const { control_port } = await server.call('tor_status');
    expect(await server.fail('tor_onion_publish', { local_port: control_port })).toMatchObject({
      code: 'port_not_allowed',
      error: expect.stringContaining('--onion-port'),
    });
  });

  it('is reachable on return, shows no key, and can be removed', async () => {
    const early = await server.fail('tor_onion_publish', { local_port: localPort, timeout: 0.001 });
    expect(early).toMatchObject({ code: 'timeout', reachable: false });
    const [published, idle] = await Promise.all([
      server.call('tor_onion_publish', { local_port: localPort, timeout: 160 }),
      server.call('tor_onion_publish', { local_port: idlePort, port: 8080 }),
    ]);
    const service = {
      address: early.address,
      url: `http://${early.address}/`,
      port: 80,
      local_port: localPort,
      reachable: true,
    };
    expect(published).toEqual(service);
    expect(idle).toMatchObject({
      url: `http://${idle.address}:8080/`,
      note: expect.stringContaining('Nothing listens'),
    });
    const accepted = [];
    local.on('request', ({ socket }) => accepted.push(socket));
    const anotherClient = { host: '127.0.0.1', port: lab.socksPort };
    const stranger = await dialThroughTor(
      anotherClient,
      { host: published.address, port: 80 },
      { username: 'u', password: 'p' },
      AbortSignal.timeout(100_000),
    );
    stranger.write('GET / HTTP/1.1\r\nHost: mine\r\n\r\n');
    expect(String(await once(stranger, 'data'))).toContain('200 OK');
    expect((await server.call('browser_navigate', { url: published.url })).title).toBe('Mine');
    expect(server.stderr()).not.toMatch(/ED25519|\.onion/);

    await server.call('tor_onion_remove', { address: idle.url });
    expect(await server.call('tor_onion_list')).toEqual({ services: [service], count: 1 });
    expect((await server.fail('tor_onion_remove', { address: idle.address })).code).toBe('onion_not_published');
    await server.call('tor_onion_remove', { address: published.address });
    await eventually(() => accepted.every((socket) => socket.destroyed));
    stranger.destroy();
    const { info } = await server.call('tor_get_info', { keys: ['circuit-status'] });
    expect(info['circuit-status']).not.toMatch(/HS_SERVICE_(INTRO|REND)/);
  });

  it('is reported as lost with its tor, while the keys come back', async () => {
    await server.fail('tor_onion_publish', { local_port: localPort, timeout: 0.001 });
    const { info } = await server.call('tor_get_info', { keys: ['process/pid'] });
    process.kill(Number(info['process/pid']), 'SIGKILL');
    const list = await eventually(async () => {
      const reply = await server.call('tor_onion_list');
      return reply.count === 0 && reply;
    });
    expect(list.notices.join()).toContain('onion services ended');
    expect((await server.call('browser_navigate', { url: urlOf(onions.held) })).title).toBe('Mine');
  });
});
