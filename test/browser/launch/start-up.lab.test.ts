import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { NOSCRIPT_ID } from '../../../src/bundle/layout.js';
import { cliPath } from '../../../src/support/files/package-files.js';
import { userFolders } from '../../../src/support/files/user-folders.js';
import { TorControl } from '../../../src/tor/control/index.js';
import { startServer } from '../../harness/lab-server.js';
import { lab } from '../../harness/lab.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { spawnServer } from '../../harness/server.js';

const scratch = mkdtempSync(join(tmpdir(), 'start-up-'));
afterAll(() => rmSync(scratch, { recursive: true }));

async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

/** The lab's bundle with a shell script in the browser's place. */
function bundleWithBrowser(script: string) {
  const browserDir = join(mkdtempSync(join(scratch, 'bundle-')), 'Browser');
  mkdirSync(browserDir);
  symlinkSync(join(lab.tbbRoot, 'Browser', 'TorBrowser'), join(browserDir, 'TorBrowser'));
  writeFileSync(join(browserDir, 'firefox'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  return dirname(browserDir);
}

describe('start-up', () => {
  it('lists tools with nothing launched, also with --lab', async () => {
    const server = await started(spawnServer({ args: ['--lab'] }));
    expect((await server.client.listTools()).tools.length).toBeGreaterThan(70);
    expect([descendantsOf(server.pid), readdirSync(server.temp)]).toEqual([[], []]);
    expect(server.stderr()).toContain('no anonymity');
  });

  it('serves the practice network with --lab, and says in tor_status that it gives no anonymity', async () => {
    const env = { XDG_CACHE_HOME: dirname(userFolders().cache) };
    const server = await started(spawnServer({ args: ['--lab', '--headless', '--call-timeout', '110'], env }));
    const { notice } = await server.call('tor_status', { timeout: 100 });
    expect(notice).toContain('no anonymity');
    const [url] = /http:\S+\.onion\//.exec(notice);
    expect(await server.call('browser_navigate', { url })).toMatchObject({ url, status: 200 });
    const children = descendantsOf(server.pid);
    await server.client.close();
    await expect.poll(() => stillRunning(children), { timeout: 10_000 }).toEqual([]);
  });

  it('runs two servers at once, each site on a circuit of its own', async () => {
    const readOnly = mkdtempSync(join(scratch, 'read-only-'));
    chmodSync(readOnly, 0o555);
    const [first, second] = await Promise.all([
      started(startServer()),
      started(
        spawnServer({
          args: ['--tbb-root', lab.tbbRoot, '--call-timeout', '110'],
          defaultOutput: true,
          cwd: readOnly,
          env: { TOR_TRANSPROXY: '1', TOR_SOCKS_PORT: '1' },
        }),
      ),
    ]);
    const [, opened] = await Promise.all(
      [first, second].map((server) => server.call('browser_navigate', { url: lab.urls.onion })),
    );
    expect(opened).toMatchObject({ status: 200, notices: [expect.stringContaining('no display')] });
    const { path } = await second.call('browser_take_screenshot');
    expect([path.startsWith(second.home), statSync(dirname(path)).mode & 0o777]).toEqual([true, 0o700]);

    const control = await TorControl.connect({
      host: '127.0.0.1',
      port: (await first.call('browser_get_config')).control_port,
    });
    onTestFinished(() => control.close());
    const circuits = new Map();
    await control.subscribe(
      ['STREAM'],
      (event: any) =>
        event.status === 'SENTCONNECT' && circuits.set(event.target.replace(/:\d+$/, ''), event.circuitId),
    );
    for (const url of [lab.urls.news, lab.urls.library]) await first.call('browser_navigate', { url });
    const used = [lab.urls.news, lab.urls.library].map((url) => circuits.get(new URL(url).hostname));
    expect(used).toEqual([expect.stringMatching(/^\d+$/), expect.stringMatching(/^\d+$/)]);
    expect(used[0]).not.toBe(used[1]);
  });

  it('writes only JSON-RPC to stdout, and passes on why the browser would not start', async () => {
    const tbbRoot = bundleWithBrowser(
      'yes noise | head -c 1000000; echo "libgtk-3.so.0: cannot open shared object file" >&2; exit 255',
    );
    const server = spawn(process.execPath, [cliPath, '--tbb-root', tbbRoot, '--log-level', 'debug'], {
      env: { HOME: scratch },
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    onTestFinished(() => void server.kill());
    let stdout = '';
    server.stdout.on('data', (chunk) => (stdout += chunk));
    const send = (id, method, params) =>
      server.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
    send(1, 'initialize', {
      protocolVersion: '2025-06-18',
      capabilities: {},
      clientInfo: { name: 'raw', version: '0' },
    });
    send(2, 'tools/call', { name: 'browser_snapshot' });
    await expect.poll(() => stdout, { timeout: 60_000 }).toContain('"id":2');
    server.stdin.end();
    expect(await once(server, 'close')).toEqual([0, null]);
    const messages = stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(messages.map(({ jsonrpc, id }) => [jsonrpc, id])).toEqual([
      ['2.0', 1],
      ['2.0', 2],
    ]);
    expect(JSON.parse(messages[1].result.content[0].text)).toMatchObject({
      code: 'browser_launch_failed',
      error: expect.stringMatching(/status 255.*libgtk-3\.so\.0/),
    });
  });
});

describe('a persistent profile', () => {
  it('keeps prefs and add-ons but no logins, names its holder, and outlives a dead one', async () => {
    const profile = join(scratch, 'my profile');
    const args = ['--profile-mode', 'persistent', '--profile-path', profile, '--unsafe'];
    const chrome = async (server, script) => (await server.call('browser_chrome_evaluate_unsafe', { script })).result;
    mkdirSync(profile);
    writeFileSync(join(profile, 'user.js'), 'user_pref("mine.by_hand", 1);\r\n');
    const [first, second] = await Promise.all([started(startServer({ args })), started(startServer({ args }))]);
    await chrome(first, 'Services.prefs.setIntPref("mine.while_running", 2)');
    await first.call('browser_cookie_set', { name: 'login', value: '1', domain: 'site.test', expires: 4e9 });
    expect(await second.fail('browser_snapshot')).toMatchObject({
      code: 'profile_in_use',
      error: expect.stringContaining(`process id ${first.pid}`),
    });
    await chrome(first, 'Services.prefs.savePrefFile(null)');
    await first.client.close();

    writeFileSync(join(profile, 'torbrowser-mcp.lock'), String(first.pid));
    expect(
      await chrome(
        second,
        'return ["by_hand", "while_running"].map((name) => Services.prefs.getIntPref("mine." + name))',
      ),
    ).toEqual([1, 2]);
    expect((await second.call('browser_cookie_list', { all: true })).cookies).toEqual([]);
    expect(existsSync(join(profile, 'extensions', `${NOSCRIPT_ID}.xpi`))).toBe(true);
    expect(readFileSync(join(profile, 'user.js'), 'utf8').match(/socks_port/g)).toHaveLength(1);
  });
});
