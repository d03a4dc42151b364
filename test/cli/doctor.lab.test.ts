import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { replaceFile } from '../../src/lab/stand-in/copy-tree.js';
import { cliPath } from '../../src/support/files/package-files.js';
import { lab } from '../harness/lab.js';
import { copyBundle } from '../harness/bundle-copy.js';
import { writeTree } from '../harness/temp-folder.js';

const geckodriver = findGeckodriver();

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'tbm-jo-bloggs-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

async function doctor(...args: string[]) {
  const [home, temp] = [folder(), folder()];
  const all = [cliPath, 'doctor', '--headless', '--check-url', lab.urls.checkUrl, ...args];
  const run = await new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, all, { env: { HOME: home, TMPDIR: temp } }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
  expect(run.stdout + run.stderr).not.toMatch(/bloggs|\/tmp|\b127\.\d+\.\d+\.\d+|[\dA-F]{40}|guard(fr|ch|at)/i);
  expect(readdirSync(temp)).toEqual([]);
  return run;
}

const statusesIn = (json: string) =>
  Object.fromEntries(JSON.parse(json).steps.map(({ name, status }) => [name, status]));

it('passes a sound install over both links, and leaves a kept profile alone', async () => {
  const profile = folder();
  const { status, stdout } = await doctor(
    ...['--json', '--tbb-root', lab.tbbRoot, '--profile-mode', 'persistent', '--profile-path', profile],
    ...(geckodriver ? ['--geckodriver-path', geckodriver] : []),
  );
  expect(JSON.parse(stdout), stdout).toMatchObject({ format: 1, ok: true });
  const passed =
    `bundle update apparmor tor bootstrap browser proxy dns circuit_isolation noscript link screenshot files tor_check
    noscript_prompt fingerprint cookies new_circuit isolation new_identity`.split(/\s+/);
  expect(statusesIn(stdout)).toMatchObject({
    ...Object.fromEntries(passed.map((name) => [name, 'pass'])),
    disk: 'warn',
    other_link: geckodriver ? 'pass' : 'skip',
  });
  expect([status, readdirSync(profile)]).toEqual([0, []]);
});

it('gives a remedy when there is no bundle, and skips the rest', async () => {
  const { status, stdout } = await doctor('--tbb-root', join(folder(), 'Jo Bloggs', 'Tor Browser'));
  expect(stdout).toMatch(
    /^FAIL +bundle +bundle_not_found: .*\n +Remedy: .*--tbb-root.*\nSKIP +update +it needs bundle/m,
  );
  expect(status).toBe(1);
});

it("quotes a browser that will not start, without the user's paths", async () => {
  const bundle = await copyBundle('Jo Bloggs browser');
  onTestFinished(bundle.remove);
  const complaint = 'echo "$PWD/libxul.so: libgtk-3.so.0: cannot open shared object file ($HOME)"';
  await replaceFile(bundle.browserBinary, `#!/bin/sh\n${complaint}\nexit 255\n`, 0o755);
  const { status, stdout } = await doctor('--tbb-root', bundle.root);
  expect(stdout).toMatch(/^FAIL +browser .*status 255.*libxul\.so: libgtk-3\.so\.0: cannot open/m);
  expect(status).toBe(1);
});

it('names an update that waits, and starts no browser', async () => {
  const files = { 'Browser/firefox': '', 'Browser/tbb_version.json': '', 'Browser/updates/0/update.status': 'pending' };
  const { stdout } = await doctor('--tbb-root', writeTree(folder(), files));
  expect(stdout).toMatch(
    /^FAIL +update .*\n +Remedy: Start Tor Browser once by hand[^]*^SKIP +browser +it needs update/m,
  );
});

it("names AppArmor and the install command when the tor of torbrowser-launcher's copy is refused its files", async () => {
  const bundle = await copyBundle('.local/share/torbrowser/tbb/x86_64/tor-browser');
  onTestFinished(bundle.remove);
  await replaceFile(
    bundle.torBinary,
    '#!/bin/sh\necho "[warn] Could not open torrc: Permission denied"\nexit 1\n',
    0o755,
  );
  const { stdout } = await doctor('--tbb-root', bundle.root);
  expect(stdout).toMatch(/^FAIL +tor .*torbrowser-launcher's copy, whose AppArmor.*`torbrowser-mcp install`/m);
});
