import { readdirSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findBundle } from '../../src/bundle/find.js';
import { runInstall } from '../../src/cli/setup/install.js';
import { listenOnLoopback } from '../../src/support/listen.js';
import { readBytes } from '../../src/support/read-bytes.js';
import { tempFolder, tempHome, writeTree } from '../harness/temp-folder.js';
import { browserArchive } from '../bundle/archives.js';
import { makeKey, servePublisher, sign } from '../bundle/publisher.js';
import { runCli } from './run-cli.js';

const key = await makeKey();

async function setUp() {
  const home = tempHome();
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) vi.stubEnv(name, '');
  const site = await servePublisher(key);
  await site.publish('15.0.19');
  // What is printed goes into the list of requests, to show their order.
  const spy = vi.spyOn(process.stdout, 'write').mockImplementation((text) => site.requests.push(String(text)) > 0);
  onTestFinished(() => spy.mockRestore());
  return { home, site, printed: () => site.requests.filter((line) => !line.startsWith('/')).join('') };
}

/** Proxies that take every name to one port, and note the name. */
const PROXIES: Record<string, (relay: (name: string, client: Socket) => void) => Server> = {
  socks5: (relay) =>
    createServer(async (client) => {
      await readBytes(client, (await readBytes(client, 2))[1]);
      client.write(Buffer.of(5, 0));
      const name = (await readBytes(client, (await readBytes(client, 5))[4] + 2)).subarray(0, -2).toString();
      client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
      relay(name, client);
    }),
  http: (relay) =>
    createHttpServer().on('connect', (request, client: Socket) => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      relay(request.url.split(':')[0], client);
    }),
};

describe.runIf(process.platform === 'linux')('the install command', () => {
  test('warns before it connects, shows progress, and unpacks where discovery looks', async () => {
    const { home, site, printed } = await setUp();
    await runInstall({}, site.publisher);
    expect(site.requests[0]).toMatch(/visible to your local network[^]*It contacts: 127\.0\.0\.1:\d+\n$/);
    expect(printed()).toMatch(/\[#{30}\] .* MB\n[^]*Tor Browser 15\.0\.19 is installed/);
    expect(findBundle(undefined)).toMatchObject({ version: '15.0.19', root: expect.stringContaining(home) });
    await runInstall({ release: '15.0.19' }, site.publisher);
    expect(printed()).toMatch(/signed 70 days ago\. Nothing checked that it is the current release/);
  });

  test.each(Object.keys(PROXIES))('sends all through a %s proxy, with names unresolved', async (scheme) => {
    const { site } = await setUp();
    const names: string[] = [];
    const proxy = PROXIES[scheme]((name, client) => {
      names.push(name);
      const upstream = connect(site.port, '127.0.0.1');
      for (const socket of [client, upstream]) socket.on('error', () => undefined);
      client.pipe(upstream).pipe(client);
    });
    onTestFinished(() => void proxy.close());
    site.files.set('/moved-key', site.files.get('/key'));
    site.files.set('/key', (_request, response) => response.writeHead(302, { location: '//b.test/moved-key' }).end());
    const address = `${scheme}://127.0.0.1:${await listenOnLoopback(proxy)}`;
    if (scheme === 'http') vi.stubEnv('HTTPS_PROXY', address);
    await runInstall(scheme === 'http' ? {} : { proxy: address }, site.addresses('http://a.test'));
    expect(names).toEqual(['a.test', 'a.test', 'b.test', 'a.test', 'a.test', 'a.test']);
  });

  test('a proxy that is wrong or down is never gone around', async () => {
    const { site } = await setUp();
    const hangsUp = createServer((client) => client.destroy());
    onTestFinished(() => void hangsUp.close());
    const proxy = `socks5://127.0.0.1:${await listenOnLoopback(hangsUp)}`;
    await expect(runInstall({ proxy }, site.publisher)).rejects.toThrow(/Could not fetch/);
    for (const wrong of ['', '127.0.0.1:9050']) {
      await expect(runInstall({ proxy: wrong }, site.publisher)).rejects.toThrow(/--proxy must look like/);
    }
    expect(site.requests.filter((line) => line.startsWith('/'))).toEqual([]);
  });

  test('--key does not replace the pinned fingerprint', async () => {
    const archive = browserArchive('15.0.19');
    const files = writeTree(tempFolder(), {
      a: archive,
      'a.asc': await sign(archive, key),
      key: key.toPublic().armor(),
    });
    const home = tempFolder();
    const { status, stderr } = runCli(['install', '--from', join(files, 'a'), '--key', join(files, 'key')], { home });
    expect(status).toBe(1);
    expect(stderr).toContain('not the one with the fingerprint EF6E286DDA85EA2A4BA7DE684E2C6E8793298290');
    expect(readdirSync(home)).toEqual([]);
  });
});

test.each(['darwin', 'win32'] as const)('on %s it points to the official installer', async (platform) => {
  const { site } = await setUp();
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const result = runInstall({}, site.publisher);
  spy.mockRestore();
  await expect(result).rejects.toThrow('https://www.torproject.org/download/');
  expect(site.requests).toEqual([]);
});
