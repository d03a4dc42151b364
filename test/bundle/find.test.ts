import { join, sep } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findBundle } from '../../src/bundle/find.js';
import { spawnServer } from '../harness/server.js';
import { tempFolder, tempHome, writeTree } from '../harness/temp-folder.js';

const portable = (suffix: string, major: number) => ({
  browserBinary: `Browser/firefox${suffix}`,
  torBinary: `Browser/TorBrowser/Tor/tor${suffix}`,
  torrcDefaults: `Browser/TorBrowser/${major === 15 ? 'Data/' : ''}Tor/torrc-defaults`,
  versionFile: 'Browser/tbb_version.json',
});
const mac = {
  browserBinary: 'Contents/MacOS/firefox',
  torBinary: 'Contents/MacOS/Tor/tor',
  torrcDefaults: 'Contents/Resources/TorBrowser/Tor/torrc-defaults',
  versionFile: 'Contents/Resources/tbb_version.json',
};
const LAYOUTS = [15, 16].flatMap((major) => [
  { major, platform: 'linux' as const, place: 'Downloads/tor-browser', files: portable('', major) },
  { major, platform: 'win32' as const, place: 'Desktop/Tor Browser', files: portable('.exe', major) },
  { major, platform: 'darwin' as const, place: 'Applications/Tor Browser.app', files: mac },
]);

describe.each(LAYOUTS)('Tor Browser $major on $platform', ({ major, platform, place, files }) => {
  const { versionFile, ...parts } = files;
  function makeBundle() {
    const root = join(tempHome(), place);
    writeTree(root, Object.fromEntries(Object.values(parts).map((name) => [name, ''])));
    writeTree(root, { [versionFile]: `{"version":"${major}.0.1"}` });
    const paths = Object.entries(parts).map(([part, name]) => [part, join(root, name)]);
    return { root, version: `${major}.0.1`, ...Object.fromEntries(paths) };
  }

  test('is found however its path is typed', () => {
    const bundle = makeBundle();
    const { root, browserBinary } = bundle;
    const inner = [join(root, parts.browserBinary.split('/')[0]), join(browserBinary, '..'), browserBinary];
    for (const typed of [root, root + sep, `"${root}"`, ` '${root}' `, `~/${place}`, `"~/${place}/"`, ...inner]) {
      expect(findBundle(typed, platform), typed).toMatchObject(bundle);
    }
  });

  // A Mac's own /Applications comes first, and may hold a real one.
  test.skipIf(process.platform === 'darwin' && platform === 'darwin')('is found in its usual place', () => {
    const bundle = makeBundle();
    expect(findBundle(undefined, platform)).toMatchObject(bundle);
  });

  test('is not used in place of a wrong path, which lists the places tried', () => {
    makeBundle();
    const wrong = join(tempFolder(), 'nothing');
    expect(() => findBundle(join(wrong, 'Browser'), platform)).toThrow(`in: ${wrong}, ${join(wrong, 'Browser')}.`);
  });
});

test.each(['firefox', 'firefox.exe', 'Browser/firefox', 'Contents/MacOS/firefox'])(
  'plain Firefox at %s is never accepted',
  (binary) => {
    const root = writeTree(tempFolder(), { [binary]: '', 'application.ini': 'Version=140.0' });
    for (const typed of [root, join(root, binary)]) expect(() => findBundle(typed)).toThrow(/No Tor Browser found/);
  },
);

test('with no Tor Browser the server lists its tools, and calls say what to do', async () => {
  const server = await spawnServer({ env: { TBB_ROOT: tempFolder() } });
  onTestFinished(() => server.close());
  expect((await server.client.listTools()).tools.map(({ name }) => name)).toContain('browser_navigate');
  expect(await server.fail('browser_navigate', { url: 'about:blank' })).toEqual({
    code: 'bundle_not_found',
    error: expect.stringMatching(/Looked in: .*--tbb-root.*(torbrowser-mcp install|torproject\.org\/download)/),
  });
});
