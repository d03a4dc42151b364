import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isConfinedByAppArmor } from '../../src/bundle/apparmor.js';
import { findBundle } from '../../src/bundle/find.js';
import { describeBundle } from '../../src/bundle/layout.js';
import { hasPendingUpdate } from '../../src/bundle/pending-update.js';
import { tempFolder, tempHome, writeTree } from '../harness/temp-folder.js';

const LAUNCHERS_COPY = '.local/share/torbrowser/tbb/x86_64/tor-browser';
const portable = (root: string) =>
  describeBundle(writeTree(root, { 'Browser/firefox': '', 'Browser/tbb_version.json': '' }));
const mac = (root: string) =>
  describeBundle(writeTree(root, { 'Contents/MacOS/firefox': '', 'Contents/Resources/tbb_version.json': '' }));

describe('a downloaded update', () => {
  test.each([
    ['pending', true],
    ['pending-service', true],
    ['applied', true],
    ['applied-service', true],
    ['downloading', false],
    ['failed: 7', false],
    ['succeeded', false],
  ])('in the state %s stops a launch: %s', (status, stops) => {
    for (const folder of ['Browser', 'Browser/TorBrowser/UpdateInfo']) {
      const bundle = portable(writeTree(tempFolder(), { [`${folder}/updates/0/update.status`]: `${status}\n` }));
      expect(hasPendingUpdate(bundle), folder).toBe(stops);
    }
  });

  test.skipIf(process.platform === 'win32').each(['Applications', 'Library/Application Support'])(
    "is found in a Mac's %s/TorBrowser-Data, for that app alone",
    (place) => {
      const home = tempHome();
      const [stable, alpha] = ['Tor Browser', 'Tor Browser Alpha'].map((name) => join(home, 'Applications', name));
      writeTree(join(home, place, 'TorBrowser-Data/UpdateInfo', stable), { 'updates/0/update.status': 'pending\n' });
      expect([stable, alpha].map((app) => hasPendingUpdate(mac(`${app}.app`)))).toEqual([true, false]);
    },
  );
});

describe.skipIf(process.platform === 'win32')("torbrowser-launcher's copy", () => {
  test('is taken only when there is no other', () => {
    const home = tempHome();
    const [launchers, unpacked] = [LAUNCHERS_COPY, 'Downloads/tor-browser'].map((at) => portable(join(home, at)));
    expect(findBundle(undefined, 'linux').root).toBe(unpacked.root);
    rmSync(unpacked.root, { recursive: true });
    expect(findBundle(undefined, 'linux').root).toBe(launchers.root);
  });

  test('counts as confined while AppArmor is on and has a profile for it', () => {
    const bundle = portable(join(tempFolder(), LAUNCHERS_COPY));
    const on = { 'sys/module/apparmor/parameters/enabled': 'Y\n', 'etc/apparmor.d/torbrowser.Tor.tor': '' };
    const confined = (files, which = bundle) => isConfinedByAppArmor(which, writeTree(tempFolder(), files));
    expect(confined(on)).toBe(true);
    expect(confined(on, portable(tempFolder()))).toBe(false);
    expect(confined({ ...on, 'sys/module/apparmor/parameters/enabled': 'N\n' })).toBe(false);
    expect(confined({ ...on, 'etc/apparmor.d/disable/torbrowser.Tor.tor': '' })).toBe(false);
  });
});
