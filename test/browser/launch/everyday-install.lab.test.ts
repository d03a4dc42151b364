import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { copyBundle } from '../../harness/bundle-copy.js';
import { type LabServerOptions, startServer } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { spawnServer } from '../../harness/server.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from '../../session/journal/journal-files.js';

const CONTAINER = ['unshare', '--user', '--map-current-user', '--pid', '--fork', '--mount-proc', '--kill-child'];
const hasContainers = spawnSync(CONTAINER[0], [...CONTAINER.slice(1), 'true']).status === 0;

const persistent = (profile: string) => ['--profile-mode', 'persistent', '--profile-path', profile];

async function started(options: LabServerOptions, start = startServer) {
  const server = await start(options);
  onTestFinished(() => server.close());
  return server;
}

/** What Firefox makes of a profile's two files: the last line for a name wins. */
function prefsIn(profile: string) {
  const files = ['prefs.js', 'user.js'].map((name) => join(profile, name)).filter((file) => existsSync(file));
  const lines = files.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(/^user_pref\("([^"]+)", (.*?)\);/gm)]);
  return Object.fromEntries(lines.map(([, name, value]) => [name, value]));
}

it('leaves a persistent profile fit to be opened by hand, after a kill and after a clean exit', async () => {
  const mine = 'user_pref("mine.by_hand", 1);\n';
  const profile = writeTree(tempFolder(), {
    'prefs.js': 'user_pref("browser.startup.page", 3);\nuser_pref("network.proxy.socks_port", 9250);\n',
    // The second line is one that version 0.1.0 left behind.
    'user.js': `${mine}user_pref("extensions.torlauncher.start_tor", false); // set by torbrowser-mcp for one run\n`,
  });
  const args = [...persistent(profile), '--unsafe'];
  const killed = await started({ args });
  await killed.call('browser_chrome_evaluate_unsafe', { script: 'Services.prefs.savePrefFile(null)' });
  const children = descendantsOf(killed.pid);
  process.kill(killed.pid, 'SIGKILL');
  await expect.poll(() => stillRunning(children), { timeout: 30_000 }).toEqual([]);
  expect(prefsIn(profile)).toMatchObject({ 'network.proxy.socks': '"127.0.0.1"', 'network.proxy.socks_port': '9250' });
  expect(prefsIn(profile)).not.toHaveProperty(['extensions.torlauncher.start_tor']);

  const journals = tempFolder();
  const clean = await started({ args: [...args, '--journal', journals] });
  await clean.call('browser_snapshot');
  process.kill(clean.pid, 'SIGTERM');
  await expect.poll(() => readdirSync(profile).join(), { timeout: 30_000 }).not.toContain('torbrowser-mcp.lock');
  expect(readFileSync(join(profile, 'user.js'), 'utf8')).toBe(mine);
  // A client may kill the server long before the browser has written its profile, so the journal must end first.
  await expect.poll(() => linesOf(journalsIn(journals)[0]).at(-1).kind).toBe('end');
  expect(statSync(journalsIn(journals)[0]).mtimeMs).toBeLessThan(statSync(join(profile, 'prefs.js')).mtimeMs);
  expect(prefsIn(profile)).toMatchObject({ 'browser.startup.page': '3', 'network.proxy.socks_port': '9250' });
  expect(Object.keys(prefsIn(profile)).filter((name) => /^(marionette|focusmanager)\./.test(name))).toEqual([]);
});

it.skipIf(!hasContainers)('lets a server in another PID namespace take neither run folder nor profile', async () => {
  const [temp, profile] = [tempFolder(), tempFolder()];
  const options = { args: persistent(profile), env: { TMPDIR: temp } };
  const outside = await started(options);
  await outside.call('browser_snapshot');
  const [runFolder] = readdirSync(temp);
  const contained = await started({ ...options, launcher: CONTAINER });
  expect((await contained.fail('browser_snapshot')).code).toBe('profile_in_use');
  expect(readdirSync(join(temp, runFolder))).toContain('tor');
});

it('starts no browser on a profile of Tor Browser itself, nor while an update waits', async () => {
  const bundle = await copyBundle();
  onTestFinished(bundle.remove);
  const usersOwn = join(bundle.browserDir, 'TorBrowser/Data/Browser/profile.default');
  writeTree(usersOwn, { 'prefs.js': '' });
  const before = readdirSync(usersOwn);
  const link = join(tempFolder(), 'link');
  symlinkSync(usersOwn, link);
  const server = await started({ tbbRoot: bundle.root, args: persistent(link) });

  writeTree(bundle.browserDir, { 'updates/0/update.status': 'applied\n' });
  expect(await server.fail('browser_snapshot')).toMatchObject({
    code: 'update_pending',
    error: expect.stringContaining('once by hand'),
  });
  rmSync(join(bundle.browserDir, 'updates'), { recursive: true });
  expect((await server.fail('browser_snapshot')).code).toBe('profile_not_allowed');
  expect(readdirSync(usersOwn)).toEqual(before);
});

it.for([
  { env: { WAYLAND_DISPLAY: 'wayland-gone' }, cause: 'The display cannot be opened' },
  { env: {}, cause: 'There is no display' },
])('goes on without a window, and says so: $cause', async ({ env, cause }) => {
  const args = ['--tbb-root', lab.tbbRoot, '--call-timeout', '110'];
  const server = await started({ args, env: { ...env, XDG_RUNTIME_DIR: tempFolder() } }, spawnServer);
  const { notices } = await server.call('browser_snapshot');
  expect(notices.join()).toMatch(new RegExp(`${cause}.*headless.*torbrowser-mcp config`));
  expect((await server.call('browser_get_config')).headless).toBe(true);
});

it("lets no tool read the user's data of any Tor Browser, even with all files allowed", async () => {
  const server = await started({ args: ['--allow-unrestricted-file-access'] });
  const theirs = [
    'Library/Application Support/TorBrowser-Data/Browser/a.default/logins.json',
    '.tor-browser/TorBrowser/Data/Tor/state',
    'Downloads/tor-browser/Browser/TorBrowser/Data/Tor/state',
  ];
  const others = ['notes', 'Downloads/tor-browser/Browser/firefox', 'Downloads/tor-browser/Browser/tbb_version.json'];
  writeTree(server.home, Object.fromEntries([...theirs, ...others].map((name) => [name, 'text'])));
  const read = (name: string) => server.send('browser_output_read', { filename: join(server.home, name) });
  expect((await read('notes')).text).toBe('text');
  for (const name of theirs) expect((await read(name)).code, name).toBe('path_not_allowed');
});
