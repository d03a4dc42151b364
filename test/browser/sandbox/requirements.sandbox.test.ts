import { execFile } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { findGeckodriver } from '../../../src/bundle/geckodriver.js';
import { cliPath } from '../../../src/support/files/package-files.js';
import { childOf } from '../../harness/faults.js';
import type { LabServerOptions } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { serverForTest } from '../../harness/own-tor.js';
import { tempFolder } from '../../harness/temp-folder.js';

async function refusalWith(options: LabServerOptions): Promise<string> {
  const server = await serverForTest({ args: ['--sandbox'], ...options });
  const { code, error } = await server.fail('browser_navigate', { url: lab.urls.onion });
  expect([code, childOf(server, 'browser')], error).toEqual(['sandbox_unavailable', undefined]);
  return error;
}

it('names the package when there is no bubblewrap', async () => {
  const PATH = tempFolder();
  for (const name of ['mkfifo', 'rm', 'sleep']) symlinkSync(`/usr/bin/${name}`, join(PATH, name));
  expect(await refusalWith({ env: { PATH } })).toContain('Install the package bubblewrap');
});

it('names the settings when the kernel gives no user namespace', async () => {
  const forbid = 'echo 0 >/proc/sys/user/max_user_namespaces && exec "$@"';
  // The limit holds in this new namespace alone.
  const launcher = ['unshare', '--user', '--map-root-user', 'sh', '-c', forbid, 'sh'];
  expect(await refusalWith({ launcher })).toMatch(/bubblewrap failed \(.+\).*user\.max_user_namespaces/);
});

it('refuses a bwrap that runs the browser unconfined', async () => {
  const folder = tempFolder();
  const script = '#!/bin/sh\nwhile [ "$1" != --chdir ]; do shift; done\ncd "$2"; shift 6; exec "$@"\n';
  writeFileSync(join(folder, 'bwrap'), script, { mode: 0o755 });
  expect(await refusalWith({ env: { PATH: `${folder}:/usr/bin:/bin` } })).toContain('did not confine it');
});

it('passes doctor over both links', async () => {
  const geckodriver = findGeckodriver();
  const args = [
    'doctor',
    '--json',
    '--sandbox',
    '--headless',
    '--tbb-root',
    lab.tbbRoot,
    '--check-url',
    lab.urls.checkUrl,
  ];
  if (geckodriver) args.push('--geckodriver-path', geckodriver);
  const run = promisify(execFile)(process.execPath, [cliPath, ...args], { env: { HOME: tempFolder() } });
  const { stdout } = await run.catch((failed) => failed);
  const { ok, steps } = JSON.parse(stdout);
  expect({ ok, ...Object.fromEntries(steps.map(({ name, status }) => [name, status])) }, stdout).toMatchObject({
    ok: true,
    sandbox: 'pass',
    files: 'pass',
    other_link: geckodriver ? 'pass' : 'skip',
  });
});
