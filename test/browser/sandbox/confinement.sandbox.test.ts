import { randomUUID } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { findGeckodriver } from '../../../src/bundle/geckodriver.js';
import { useSite } from '../../harness/browsing.js';
import { copyBundle } from '../../harness/bundle-copy.js';
import { childOf } from '../../harness/faults.js';
import { useServer } from '../../harness/lab-server.js';
import { tcpListeners } from '../../harness/listeners.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { writeTree } from '../../harness/temp-folder.js';
import { exploit } from './exploit.js';

const bundle = await copyBundle();
afterAll(bundle.remove);
const PERSONAL = ['TorBrowser/Data/Browser/profile.default/logins.json', 'TorBrowser/Data/Tor/state', 'Downloads/a'];
writeTree(bundle.browserDir, Object.fromEntries(PERSONAL.map((name) => [name, 'canary'])));
const site = useSite({ '/': 'Home' });
const geckodriver = findGeckodriver();

/** The TCP ports on which these processes listen in the test's own network. */
function listenersOf(pids: number[]) {
  const target = (link: string) => (existsSync(link) ? [readlinkSync(link)] : []);
  const held = pids.flatMap((pid) => readdirSync(`/proc/${pid}/fd`).flatMap((fd) => target(`/proc/${pid}/fd/${fd}`)));
  return [...tcpListeners(process.pid)].filter(([inode]) => held.includes(`socket:[${inode}]`));
}

describe.for([
  { flag: '--no-sandbox', free: true },
  { flag: '--sandbox', free: false },
])('an exploited browser, with $flag', ({ flag, free }) => {
  const server = useServer({
    tbbRoot: bundle.root,
    args: [flag, '--caps', 'unsafe,helper-extension', ...(geckodriver ? ['--geckodriver-path', geckodriver] : [])],
    env: { API_TOKEN: 'canary' },
  });
  const [can, found] = [free ? 'can' : 'cannot', free ? 'canary' : null];

  it('loads a page through tor', async () => {
    expect(await server.call('browser_navigate', { url: site.url() })).toMatchObject({ status: 200 });
    expect(await server.call('browser_get_config')).toMatchObject({ sandbox: !free });
  });

  it(`${can} reach a listener over TCP, UDP, or a Unix socket such as the session bus's`, async () => {
    const heard = [];
    const hear = (data) => heard.push(String(data));
    const addresses = [{ host: '127.0.0.1', port: 0 }, { path: join(server.temp, 'bus') }];
    const [tcp, unix] = addresses.map((at) => createServer((socket) => socket.on('data', hear)).listen(at));
    const udp = createSocket('udp4').on('message', hear).bind(0, '127.0.0.1');
    onTestFinished(() => [tcp, unix, udp].forEach((listener) => listener.close()));
    await Promise.all([tcp, unix, udp].map((listener) => once(listener, 'listening')));
    const to = { tcp: tcp.address().port, udp: udp.address().port, unix: unix.address() };
    const script = `send('datagram', udp, 'udp'); return [send('stream', tcp, 'tcp'), send('stream', unix, 'unix')]`;
    expect(await exploit(server, script, to)).toEqual([free, free]);
    // A datagram of the browser's would be ahead of this one.
    udp.send('witness', to.udp, '127.0.0.1');
    await expect.poll(() => heard.sort()).toEqual(free ? ['tcp', 'udp', 'unix', 'witness'] : ['witness']);
  });

  it(`${can} reach tor's control port`, async () => {
    const { control_port: port } = await server.call('browser_get_config');
    expect(port).toBeGreaterThan(0);
    expect(await exploit(server, `return send('stream', port, 'QUIT\\r\\n')`, { port })).toBe(free);
  });

  it(`${can} read the home folder, the output folder, or the user's data in the bundle`, async () => {
    const folders = [server.home, server.outputDir, server.temp].map((path) => writeTree(path, { canary: 'canary' }));
    const paths = [
      ...folders.map((path) => join(path, 'canary')),
      ...PERSONAL.map((name) => join(bundle.browserDir, name)),
    ];
    expect(await exploit(server, 'return Promise.all(paths.map(read))', { paths })).toEqual(paths.map(() => found));
  });

  it(`${can} write to the home folder or the bundle`, async () => {
    const paths = [server.home, bundle.browserDir].map((folder) => join(folder, randomUUID()));
    expect(await exploit(server, 'return Promise.all(paths.map(write))', { paths })).toEqual([free, free]);
    expect(paths.map(existsSync)).toEqual([free, free]);
  });

  it(`${can} see the server's process, its variables, or what names the machine`, async () => {
    const script = `return {
      server: (await IOUtils.exists('/proc/' + pid + '/cwd/canary')),
      token: Services.env.get('API_TOKEN') || null,
      host: Services.dns.myHostName,
      files: await Promise.all(files.map((path) => IOUtils.exists(path))),
    }`;
    const files = ['/etc/machine-id', '/var/lib/dbus/machine-id', '/etc/hostname', '/etc/passwd', '/sys/class/net'];
    expect(await exploit(server, script, { pid: server.pid, files })).toEqual({
      server: free,
      token: found,
      host: free ? hostname() : 'localhost',
      files: files.map((path) => free && existsSync(path)),
    });
  });

  it(`${can} leave a link or a pipe among its downloads for the server to open`, async () => {
    const [link, pipe, plain] = ['link', 'pipe', 'plain'].map((name) => join(server.outputDir, 'downloads', name));
    const script = 'return [symlink(target, link), mkfifo(pipe), await write(plain)]';
    const target = join(server.home, 'canary');
    expect(await exploit(server, script, { target, link, pipe, plain })).toEqual([free, free, true]);
  });

  it(`has its remote control ${free ? 'on ports that any account can reach' : 'on no port of the machine'}`, async () => {
    await server.call('browser_network_capture_start');
    const driven = [childOf(server, 'browser'), childOf(server, 'geckodriver')].flatMap((each) => each?.pid ?? []);
    // Marionette, BiDi and the extension's bridge.
    expect(listenersOf([server.pid, ...driven])).toHaveLength(free ? (geckodriver ? 4 : 3) : 0);
  });

  it("keeps Firefox's own sandbox around pages", async () => {
    const filtersOf = (pid: number) =>
      Number(/^Seccomp_filters:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);
    const browser = childOf(server, 'browser').pid;
    const pages = descendantsOf(browser).filter(({ command }) => / tab\s*$/.test(command));
    expect(pages.some(({ pid }) => filtersOf(pid) > filtersOf(browser))).toBe(true);
    const script = `return ['hasSeccompBPF', 'hasUserNamespaces', 'canSandboxContent'].map((name) => Services.sysinfo.get(name))`;
    expect(await exploit(server, script)).toEqual([true, true, true]);
  });

  it.skipIf(free)("refuses GTK's image loader a second sandbox in a way that it understands", async () => {
    const script = `return c('system', char.ptr)('bwrap --unshare-all --ro-bind / / true 2>/dev/null') >> 8`;
    // glycin takes 128 + SIGSYS for a sandbox around it, and any other status for an image that cannot be loaded.
    expect(await exploit(server, script)).toBe(159);
  });

  it(`is ${free ? 'told of the flag' : 'passed'} by the audit`, async () => {
    const { checks } = await server.call('browser_anonymity_audit');
    expect(checks.find(({ name }) => name === 'sandbox')).toMatchObject(
      free ? { status: 'warn', remedy: expect.stringContaining('--sandbox') } : { status: 'pass' },
    );
  });

  it.skipIf(free)('ends with all that it has started when the server is killed', async () => {
    await exploit(server, `c('system', char.ptr)('setsid sleep 4321 >/dev/null 2>&1 &')`);
    const family = descendantsOf(server.pid);
    expect(family.map(({ command }) => command)).toContain('sleep 4321 ');
    process.kill(server.pid, 'SIGKILL');
    await expect.poll(() => stillRunning(family), { timeout: 20_000 }).toEqual([]);
    expect(readdirSync(server.temp).filter((name) => name.startsWith('torbrowser-mcp'))).toEqual([]);
  });
});
