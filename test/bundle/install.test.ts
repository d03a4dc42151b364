import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { installTorBrowser } from '../../src/bundle/install.js';
import { isOlder } from '../../src/bundle/release.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';
import { browserArchive, type Entry, tarOf, xz } from './archives.js';
import { makeKey, servePublisher, sign } from './publisher.js';

const key = await makeKey();

async function setUp(installed?: string) {
  const site = await servePublisher(key);
  const folder = tempFolder();
  const root = join(folder, 'data', 'tor-browser');
  const install = (request = {}) => installTorBrowser({ root, say: () => undefined, ...request }, site.publisher);
  if (installed) await site.publish(installed).then(() => install());
  const read = (name: string) => readFileSync(join(root, 'Browser', name), 'utf8');
  const everything = () =>
    (readdirSync(folder, { recursive: true }) as string[])
      .sort()
      .map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), 'utf8')]);
  /** Expects a refusal that leaves every file as it was. */
  const refused = async (message: RegExp, request = {}) => {
    const before = everything();
    await expect(install(request)).rejects.toThrow(message);
    expect(everything()).toEqual(before);
  };
  return { site, folder, root, install, read, refused };
}

describe.runIf(process.platform === 'linux')('install', () => {
  test('unpacks the current release, and then has nothing to do', async () => {
    const { site, folder, root, install } = await setUp();
    const path = await site.publish('15.0.19');
    expect(await install()).toEqual({ version: '15.0.19', signed: expect.any(Date) });
    expect(statSync(join(root, 'Browser', 'firefox')).mode & 0o100).toBe(0o100);
    expect(readdirSync(join(folder, 'data'))).toEqual(['tor-browser']);
    expect(await install()).toEqual({ version: '15.0.19' });
    expect(site.requests.filter((request) => request === path)).toHaveLength(1);
  });

  test("an update keeps the user's files and replaces those of the release", async () => {
    const { site, root, install, read } = await setUp('15.0.9');
    const mine = {
      'TorBrowser/Data/Browser/profile.default/places.sqlite': 'bookmarks',
      'TorBrowser/Data/Tor/torrc': 'UseBridges 1',
      'Downloads/paper.pdf': 'paper',
    };
    writeTree(join(root, 'Browser'), { ...mine, 'dropped.so': '' });
    symlinkSync('127.0.0.1:+1', join(root, 'Browser/TorBrowser/Data/Browser/profile.default/lock'));
    await site.publish('15.0.19');
    await install();
    for (const [name, content] of Object.entries(mine)) expect(read(name)).toBe(content);
    expect([read('firefox'), read('TorBrowser/Data/Tor/torrc-defaults')]).toEqual([
      'browser 15.0.19',
      'defaults 15.0.19',
    ]);
    expect(existsSync(join(root, 'Browser', 'dropped.so'))).toBe(false);
  });

  test('an update that was cut off in the swap loses no data', async () => {
    const { site, root, install, read } = await setUp('15.0.9');
    writeTree(root, { 'Browser/TorBrowser/Data/Tor/state': 'guards' });
    renameSync(root, `${root}.old`);
    await site.publish('15.0.19');
    await install();
    expect(read('TorBrowser/Data/Tor/state')).toBe('guards');
  });

  test.each([undefined, '15.0.9'])('a bad signature or a cut download changes nothing (over %s)', async (old) => {
    const { site, refused } = await setUp(old);
    const path = await site.publish('15.0.19');
    const whole = site.files.get(path) as Buffer;
    site.files.set(path, browserArchive('15.0.19', [{ path: 'tor-browser/extra' }]));
    await refused(/does not match/);
    site.files.set(path, (_request, response) => {
      response
        .writeHead(200, { 'content-length': whole.length })
        .write(whole.subarray(0, 99), () => response.destroy());
    });
    await refused(/the connection was cut/);
    site.files.delete(`${path}.asc`);
    await refused(/HTTP 404/);
    site.files.set('/key', (await makeKey()).toPublic().write());
    await refused(/not the one with the fingerprint/);
  });

  test('a mirror serves only the archive, and cannot pass an old release off as the current one', async () => {
    const { site, install, refused } = await setUp('15.0.1');
    const mirror = await servePublisher(key);
    const path = await mirror.publish('15.0.19', browserArchive('15.0.2'), '/copy');
    site.files.set('/versions/current', '{"version": "15.0.19"}');
    await refused(/holds Tor Browser 15.0.2, not 15.0.19/, { mirror: `${mirror.origin}/copy/` });
    expect(mirror.requests).toEqual([`${path}.asc`, path]);
    await mirror.publish('15.0.19', undefined, '/copy');
    expect(await install({ mirror: `${mirror.origin}/copy` })).toMatchObject({ version: '15.0.19' });
  });

  test('goes back a version only when told to, and from files needs no network', async () => {
    const { site, install, refused } = await setUp('15.0.19');
    await site.publish('15.0.2');
    await refused(/older than the installed 15.0.19/);
    const archive = browserArchive('15.0.2');
    const files = writeTree(tempFolder(), {
      a: archive,
      'a.asc': await sign(archive, key),
      key: Buffer.from(`\ufeff${key.toPublic().armor().replaceAll('\n', '\r\n')}`, 'utf16le'),
    });
    const request = { from: join(files, 'a'), key: join(files, 'key') };
    site.requests.length = 0;
    await refused(/older than the installed/, request);
    expect(await install({ ...request, allowDowngrade: true })).toMatchObject({ version: '15.0.2' });
    expect(site.requests).toEqual([]);
  });

  test('no entry of a signed archive gets outside', async () => {
    const { site, folder, install, refused, read } = await setUp('15.0.9');
    const link = (path: string, linkpath: string): Entry => ({ path, linkpath, type: 'SymbolicLink' });
    const hostile: Entry[][] = [
      [{ path: '../../escaped' }],
      [{ path: join(folder, 'escaped') }],
      [link('tor-browser/out', folder), { path: 'tor-browser/out/escaped' }],
      [link('tor-browser/out', '../../..'), { path: 'tor-browser/out/escaped' }],
      [link('tor-browser/up', '..'), link('tor-browser/out', 'up/../..')],
      [link('tor-browser/up', '..'), link('tor-browser/up/out', '..')],
      [{ path: 'tor-browser/hard', linkpath: '../tor-browser/Browser/firefox', type: 'Link' }],
      [{ path: 'tor-browser/device', type: 'CharacterDevice' }],
    ];
    for (const entries of hostile) {
      await site.publish('15.0.19', browserArchive('15.0.19', entries));
      await refused(/could not be unpacked/);
    }
    await site.publish('15.0.19', browserArchive('15.0.19', [link('tor-browser/Browser/a/b', '../firefox')]));
    await install();
    expect(read('a/b')).toBe('browser 15.0.19');
  });

  test('a signed file that is not a whole Tor Browser is refused', async () => {
    const { site, refused } = await setUp('15.0.9');
    await site.publish('15.0.19', xz(tarOf([{ path: 'other-browser/Browser/firefox' }])));
    await refused(/is not Tor Browser/);
    const whole = browserArchive('15.0.19');
    for (const broken of [Buffer.from('a disk image'), xz(Buffer.alloc(99_999, 'x')), whole.subarray(0, -60)]) {
      await site.publish('15.0.19', broken);
      await refused(/could not be unpacked/);
    }
  });

  test('a running browser is not replaced', async () => {
    const { site, root, install, read } = await setUp('15.0.9');
    copyFileSync('/bin/sh', join(root, 'Browser', 'sh'));
    const child = spawn(join(root, 'Browser', 'sh'));
    onTestFinished(() => void child.kill());
    await once(child, 'spawn');
    await site.publish('15.0.19');
    await expect(install()).rejects.toThrow(`is running, as process ${child.pid}`);
    expect(read('firefox')).toBe('browser 15.0.9');
  });
});

test('versions are ordered by number, with alphas before their release', () => {
  const ordered = ['9.5', '15.0a4', '15.0', '15.0.2', '15.0.19', '15.5a1', '16.0a9', '16.0a10', '16.0', '16.0.1'];
  for (const [i, a] of ordered.entries()) for (const [j, b] of ordered.entries()) expect(isOlder(a, b)).toBe(i < j);
});
