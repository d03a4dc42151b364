import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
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

/** Runs the server under a copy of Node in which a name that the loader reads is replaced by one that is no longer. */
function underNodeWith(name: string, replacement: string): string[] {
  const program = readFileSync(process.execPath);
  program.write(replacement.padEnd(name.length, '\0'), program.indexOf(`${name}\0`));
  const node = join(tempFolder(), 'node');
  writeFileSync(node, program, { mode: 0o755 });
  return ['sh', '-c', 'shift; exec "$0" "$@"', node];
}

const loaded = (name: RegExp) => (process.report.getReport() as any).sharedObjects.find((path) => name.test(path));

it("runs under a Node whose interpreter is a link outside the system's folders, as Homebrew's is", async () => {
  // The path must fit where the old one stands.
  const prefix = mkdtempSync('/tmp/brew');
  onTestFinished(() => rmSync(prefix, { recursive: true }));
  const interpreter = loaded(/\/ld-/);
  symlinkSync(realpathSync(interpreter), join(prefix, 'ld.so'));
  const launcher = underNodeWith(interpreter, join(prefix, 'ld.so'));
  const server = await serverForTest({ args: ['--sandbox'], launcher });
  expect((await server.call('browser_navigate', { url: lab.urls.news })).status).toBe(200);
});

it('names Node and its complaint when it cannot run inside', async () => {
  const folder = tempFolder();
  symlinkSync(loaded(/\/libstdc\+\+/), join(folder, 'libelsewhere.6'));
  const launcher = underNodeWith('libstdc++.so.6', 'libelsewhere.6');
  expect(await refusalWith({ launcher, env: { LD_LIBRARY_PATH: folder } })).toMatch(/Node.*libelsewhere\.6/);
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
