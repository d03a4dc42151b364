import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeBundle } from '../../../src/bundle/layout.js';
import { userFolders } from '../../../src/support/files/user-folders.js';
import { parseBridgeLines } from '../../../src/tor/process/bridges.js';
import { claimDataFolder } from '../../../src/tor/process/data-folder.js';
import { readOnionKeys } from '../../../src/tor/onions/onion-keys.js';
import { parseEndpoint } from '../../../src/tor/socks.js';
import { composeTorrc, systemWithOwnTor } from '../../../src/tor/process/torrc.js';
import { parseTorrc } from '../../../src/tor/process/user-connection.js';

const BRIDGE = `obfs4 192.0.2.1:443 ${'AB'.repeat(20)} cert=a+b/c iat-mode=0`;
const BUILT_IN = 'obfs4 192.0.2.9:80 cert=shipped iat-mode=0';
const PREFS = 'Browser/TorBrowser/Data/Browser/profile.default/prefs.js';

function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'tor settings '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const prefs = (values: object) =>
  Object.entries(values)
    .map(([name, value]) => `user_pref("torbrowser.settings.${name}", ${JSON.stringify(value)});\r\n`)
    .join('');

async function torrcFor(files: Record<string, string | Uint8Array>, settings: object = {}) {
  const root = folderWith({
    'Browser/firefox': '',
    'Browser/TorBrowser/Tor/tor': '',
    'Browser/TorBrowser/Tor/torrc-defaults': 'ClientTransportPlugin meek_lite,obfs4 exec lyrebird\n',
    'Browser/omni.ja': zipSync({
      'chrome/toolkit/content/global/pt_config.json': strToU8(
        JSON.stringify({ bridges: { obfs4: [BUILT_IN], 'meek-azure': ['meek_lite 192.0.2.2:80'] } }),
      ),
    }),
    ...files,
  });
  const torrc = 'extra' in files ? join(root, 'extra') : undefined;
  const { text, testNetwork, geoipOptions } = await composeTorrc(describeBundle(root), {
    bridgeLines: [],
    torrc,
    ...settings,
  });
  return {
    testNetwork,
    geoipOptions,
    lines: parseTorrc(text).flatMap(([name, value]) => (name === 'Log' ? [] : `${name} ${value}`)),
  };
}

describe('bridge lines', () => {
  it.each([
    BRIDGE,
    `Bridge ${BRIDGE}`,
    ` "${BRIDGE}"\r\n`,
    `“${BRIDGE}”`,
    `# from mail\n\u200b${BRIDGE.replaceAll(' ', '\u00a0 ')}\n\n`,
  ])('reads %j', (pasted) => {
    expect(parseBridgeLines([pasted])).toEqual([BRIDGE]);
  });

  it('takes several in one, and plain and IPv6 ones', () => {
    expect(parseBridgeLines(['192.0.2.1:9001\nwebtunnel [2001:db8::1]:443 url=https://a.test/#x'])).toHaveLength(2);
  });

  it.each(['', 'obfs4 bridge.test:443 cert=secret', `${BRIDGE}\nUseBridges 0`, 'obfs4 192.0.2.300:1 cert=secret'])(
    'refuses %j without repeating it',
    (pasted) => {
      expect(() => parseBridgeLines([pasted])).toThrow(
        expect.objectContaining({ code: 'invalid_bridge', message: expect.not.stringContaining('cert=') }),
      );
    },
  );
});

describe('the torrc', () => {
  it('has no bridge or proxy unless one is asked for', async () => {
    expect(
      await torrcFor({ [PREFS]: prefs({ 'bridges.enabled': false, 'bridges.bridge_strings.0': BRIDGE }) }),
    ).toMatchObject({ testNetwork: false, lines: [] });
  });

  it("leaves the bundle's GeoIP files to the command line, unless the user names others", async () => {
    const files = { 'Browser/TorBrowser/Tor/geoip': '', 'Browser/TorBrowser/Tor/geoip6': '' };
    const { lines, geoipOptions } = await torrcFor(files);
    expect([lines, Object.keys(geoipOptions)]).toEqual([[], ['GeoIPFile', 'GeoIPv6File']]);
    const own = await torrcFor({ ...files, extra: 'geoipfile /mine' });
    expect(Object.keys(own.geoipOptions)).toEqual(['GeoIPv6File']);
  });

  it('takes given and built-in bridges', async () => {
    expect((await torrcFor({}, { bridgeLines: [`${BRIDGE} x=#"\\`], builtInBridges: 'obfs4' })).lines).toEqual([
      `Bridge ${BRIDGE} x=#"\\`,
      `Bridge ${BUILT_IN}`,
      'UseBridges 1',
    ]);
    expect((await torrcFor({}, { builtInBridges: 'meek' })).lines).toContain('Bridge meek_lite 192.0.2.2:80');
    await expect(torrcFor({}, { builtInBridges: 'snowflake' })).rejects.toThrow(/no built-in snowflake/);
    await expect(torrcFor({}, { bridgeLines: ['obfs 192.0.2.1:1'] })).rejects.toThrow(/no "obfs" transport/);
  });

  it("follows the user's own Tor Browser", async () => {
    const own = prefs({
      ...{ 'bridges.enabled': true, 'bridges.source': 2, 'bridges.bridge_strings.0': BRIDGE },
      ...{
        'proxy.enabled': true,
        'proxy.type': 1,
        'proxy.address': '::1',
        'proxy.port': 1080,
        'proxy.username': 'mé',
        'proxy.password': 'a"\nb',
      },
      ...{ 'firewall.enabled': true, 'firewall.allowed_ports': '80,443' },
    });
    expect((await torrcFor({ [PREFS]: own })).lines).toEqual([
      ...[
        'Socks5Proxy [::1]:1080',
        'Socks5ProxyUsername mé',
        'Socks5ProxyPassword a"\nb',
        'ReachableAddresses *:80,*:443',
      ],
      ...[`Bridge ${BRIDGE}`, 'UseBridges 1'],
    ]);
    const builtIn = prefs({ 'bridges.enabled': true, 'bridges.source': 0, 'bridges.builtin_type': 'obfs4' });
    expect((await torrcFor({ [PREFS]: builtIn })).lines).toContain(`Bridge ${BUILT_IN}`);
    const saved = `UseBridges 1\nBridge ${BRIDGE}\nHTTPSProxy 192.0.2.3:8080\nDisableNetwork 1\n`;
    expect((await torrcFor({ 'Browser/TorBrowser/Data/Tor/torrc': saved })).lines).toEqual([
      'HTTPSProxy 192.0.2.3:8080',
      `Bridge ${BRIDGE}`,
      'UseBridges 1',
    ]);
  });

  it.each([
    { 'bridges.enabled': true, 'bridges.source': 3 },
    { 'proxy.enabled': true, 'proxy.type': -1 },
  ])('refuses to go direct when it cannot follow %j', async (values) => {
    await expect(torrcFor({ [PREFS]: prefs(values) })).rejects.toThrow(/connection settings/);
  });

  it("keeps the user's bridges off a test network, also one named in an included file", async () => {
    const own = { [PREFS]: prefs({ 'bridges.enabled': true, 'bridges.bridge_strings.0': BRIDGE }) };
    const extra = Buffer.from('\ufeffTestingTorNetwork 1\r\n', 'utf16le');
    expect(await torrcFor({ ...own, extra })).toMatchObject({ testNetwork: true, lines: ['TestingTorNetwork 1'] });
    const included = folderWith({ 'net.conf': 'DirAuthority a 127.0.0.1:1 AB\n' });
    for (const path of [included, join(included, 'net.conf'), join(included, '*.conf')]) {
      expect((await torrcFor({ ...own, extra: `%include ${JSON.stringify(path)}\n` })).testNetwork).toBe(true);
    }
  });

  it.each([
    [{ 'usr/share/anon-ws-base-files/workstation': '' }, 'Whonix'],
    [{ 'etc/os-release': 'NAME="Tails"\nID="tails"\n' }, 'Tails'],
    [{ 'etc/os-release': 'NAME="Debian"\nID=debian\n' }, undefined],
  ])('knows a system that runs its own tor by %j', (files, name) => {
    expect(systemWithOwnTor(folderWith(files))?.name).toBe(name);
  });
});

it.skipIf(process.platform !== 'linux')("keeps tor's state for one server, and gives a second a copy", async () => {
  const folder = folderWith({});
  vi.stubEnv('XDG_STATE_HOME', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const first = await claimDataFolder(join(folder, 'first'), true);
  expect(first.path).toBe(userFolders().torState);
  expect(first.lacksGuards).toBe(true);
  const claiming = claimDataFolder(join(folder, 'second'), true, new AbortController().signal);
  // The first tor takes a while to choose its guards.
  setTimeout(() => writeFileSync(join(first.path, 'state'), 'Guard x'), 250);
  const second = await claiming;
  expect(readFileSync(join(folder, 'second', 'state'), 'utf8')).toBe('Guard x');
  second.release();
  first.release();
  expect((await claimDataFolder(join(folder, 'third'), false)).path).toBe(join(folder, 'third'));
  expect((await claimDataFolder(join(folder, 'fourth'), true)).path).toBe(first.path);
});

it.each([
  ['9050', { host: '127.0.0.1', port: 9050 }],
  [' localhost:9150 ', { host: '127.0.0.1', port: 9150 }],
  ['socks5h://10.152.152.10:9050', { host: '10.152.152.10', port: 9050 }],
  ['[::1]:9050', { host: '::1', port: 9050 }],
  ['unix:/run/tor/a b', { path: '/run/tor/a b' }],
  ['/run/tor/socks', { path: '/run/tor/socks' }],
  ...['tor.test:9050', '127.0.0.1', '70000', '0', ''].map((text) => [text, undefined]),
])('reads the address %j', (text, endpoint) => {
  expect(parseEndpoint(text)).toEqual(endpoint);
});

describe('onion keys', () => {
  const address = 'pg6mmjiyjmcrsslvykfwnntlaru7p5svn6y2ymmju6nubxndf4pscryd';
  const line = `${address}:descriptor:x25519:${'7'.repeat(51)}Q`;
  const key = { address, privateKey: Buffer.alloc(32, 0xff).toString('base64') };

  it.each([
    line,
    `\ufeff${line.replace(':', '.onion:')}====\r\n`,
    Buffer.from(`\ufeff# mine\r\n${line.toUpperCase()}`, 'utf16le'),
  ])('reads form %#', (content) => {
    expect(
      readOnionKeys(folderWith({ 'a.auth_private': content, 'notes.txt': 'x', '._a.auth_private': '\0' })),
    ).toEqual([key]);
  });

  it.each(['', line.slice(0, -1), line.replace(`${address}:`, '')])(
    'names a bad file and not its content, form %#',
    (content) => {
      expect(() => readOnionKeys(folderWith({ 'a.auth_private': content }))).toThrow(/^(?!.*7777).*a\.auth_private/);
    },
  );
});
