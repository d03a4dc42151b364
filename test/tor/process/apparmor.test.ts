import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { describeBundle } from '../../../src/bundle/layout.js';
import { START_STEPS } from '../../../src/cli/doctor/start-steps.js';
import { spawnServer } from '../../harness/server.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';

// The machine's own /sys and /etc cannot be given the launcher's profiles.
vi.mock('../../../src/bundle/apparmor.js', async (original) => {
  const real: any = await original();
  const system = { 'sys/module/apparmor/parameters/enabled': 'Y\n', 'etc/apparmor.d/torbrowser.Tor.tor': '' };
  return {
    ...real,
    isConfinedByAppArmor: (bundle) => real.isConfinedByAppArmor(bundle, writeTree(tempFolder(), system)),
  };
});

const PLACES = [
  ['.local/share/torbrowser/tbb/x86_64/tor-browser', true],
  ['tor-browser', false],
] as const;

function bundleWhoseTorIsDenied(place: string): string {
  const tor = 'Browser/TorBrowser/Tor/tor';
  const root = writeTree(join(tempFolder(), place), {
    'Browser/firefox': '',
    'Browser/tbb_version.json': '',
    [tor]: '#!/bin/sh\necho "Jan 01 00:00:00.000 [warn] Unable to open configuration file."\nexit 1\n',
  });
  chmodSync(join(root, tor), 0o755);
  return root;
}

it.runIf(process.platform === 'linux').each(PLACES)(
  'blames AppArmor when tor in %s cannot start: %s',
  async (place, blamed) => {
    const server = await spawnServer({ args: ['--tbb-root', bundleWhoseTorIsDenied(place)] });
    onTestFinished(() => server.close());
    const { code, error } = await server.call('tor_status');
    expect([code, error]).toEqual(['tor_start_failed', expect.stringContaining('Unable to open configuration file')]);
    expect(/AppArmor.*torbrowser-mcp install/.test(error)).toBe(blamed);
  },
  30_000,
);

it.each(PLACES)('has doctor warn of AppArmor for %s: %s', async (place, warned) => {
  const session = { bundle: async () => describeBundle(bundleWhoseTorIsDenied(place)) };
  const checks = await START_STEPS.find(({ name }) => name === 'apparmor').run({ session } as any);
  expect(checks).toMatchObject([
    warned ? { status: 'warn', remedy: expect.stringContaining('torbrowser-mcp install') } : { status: 'pass' },
  ]);
});
