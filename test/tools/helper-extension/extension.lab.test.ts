import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { childOf } from '../../harness/faults.js';
import { useServer } from '../../harness/lab-server.js';
import { eventually } from '../../harness/own-tor.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { entryAt, fetchText, rigFor } from './rig.js';

function filesHolding(folder: string, text: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => {
    const path = join(folder, name);
    return (
      name.includes(text) || (statSync(path, { throwIfNoEntry: false })?.isFile() && readFileSync(path).includes(text))
    );
  });
}

describe('the helper extension', () => {
  let profile: string;
  afterAll(() => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
  const server = useServer(async () => {
    profile = mkdtempSync(join(tmpdir(), 'tbm-profile-'));
    return {
      args: ['--caps', 'helper-extension', '--profile-mode', 'persistent', '--profile-path', profile],
    };
  });
  const { site, open, run, route, script, capture, offline } = rigFor(server);
  let addonId: string;

  it('is installed and connected', async () => {
    const status = await server.call('browser_extension_status');
    expect(status).toMatchObject({
      ...{ installed: true, bridge_connected: true, blocking_supported: true, bridge_host: '127.0.0.1' },
      ...{ bridge_port: expect.any(Number), captures_active: 0, init_scripts_registered: 0 },
    });
    addonId = status.addon_id;
    expect(server.stderr()).toContain('An extension can read and change all traffic');
  });

  it('drops routes, init scripts and captures at a new identity, says so, and works on', async () => {
    const a = await site({ '/x': 'real' });
    await route({ pattern: `${a.origin}/x`, body: 'mocked' });
    await script('window.marked = true', 'page');
    const stop = await capture();
    await offline();
    const { notes } = await server.call('tor_new_identity', { wait: false });
    expect(notes.join(' ')).toMatch(/gone: 1 route, 1 init script, \d captures?\. Offline mode is still on/);
    await expect(stop()).rejects.toThrow('unknown_capture');

    await server.call('browser_network_state_set', { state: 'online' });
    const stopNew = await capture();
    await open(a.url());
    expect([await run(fetchText('/x')), await run('return typeof marked')]).toEqual(['real', 'undefined']);
    expect(entryAt((await stopNew()).entries, '/x').response_body).toBe('real');
  });

  it('carries them over a crash of the browser, and leaves nothing in the profile', async () => {
    const a = await site({ '/before': 'before', '/after': 'after' });
    await route({ pattern: `${a.origin}/x`, body: 'mocked' });
    const stop = await capture();
    await open(a.url('/before'));
    await script('window.marked = true', 'page');
    const browser = childOf(server, 'browser');
    const family = [browser, ...descendantsOf(browser.pid)];
    process.kill(browser.pid, 'SIGKILL');
    await eventually(() => stillRunning(family).length === 0);
    expect(filesHolding(profile, addonId)).toEqual([]);

    const notices = [];
    const restarted = async () => notices.push(...((await server.send('browser_title')).notices ?? [])) > 0;
    await expect.poll(restarted, { timeout: 100_000 }).toBe(true);
    expect(notices).toContain('Still in force in the new browser: 1 route, 1 init script, 1 capture.');
    await open(a.url('/after'));
    expect([await run(fetchText('/x')), await run('return marked')]).toEqual(['mocked', true]);
    const { entries } = await stop();
    expect(['/before', '/after'].map((path) => entryAt(entries, path).response_body)).toEqual(['before', 'after']);
  });

  it('leaves nothing in the profile after a clean exit', async () => {
    const children = descendantsOf(server.pid);
    await server.client.close();
    await eventually(() => stillRunning(children).length === 0);
    expect(filesHolding(profile, 'extensions.webextensions.uuids')).toContain('prefs.js');
    expect(filesHolding(profile, addonId)).toEqual([]);
  });
});

describe('the helper extension with proxy-intercept and a host list', () => {
  const server = useServer({ args: ['--caps', 'helper-extension,proxy-intercept', '--allowed-hosts', 'test'] });
  const { site, open, run, route } = rigFor(server);

  it('shows a routed request in the flows as it was really sent, and a mocked one not at all', async () => {
    const a = await site({ '/new': 'New' });
    await server.call('browser_intercept_start');
    await route({ pattern: `${a.origin}/old`, redirect_url: a.url('/new') });
    await route({ pattern: `${a.origin}/mock`, body: 'mocked' });
    await route({ pattern: `${a.origin}/*`, set_request_headers: { 'X-Routed': 'yes' } });
    await open(a.url('/old'));
    expect(await run(fetchText('/mock'))).toBe('mocked');
    const { flows } = await server.call('browser_intercept_flows', { host: a.host });
    const requests = flows.map(({ request }) => request).filter((request) => request?.path !== '/favicon.ico');
    expect(requests.map(({ url }) => url)).toEqual([a.url('/new')]);
    expect(requests[0].headers).toContainEqual(['X-Routed', 'yes']);
    expect(a.requests[0].headers['x-routed']).toBe('yes');
  });
});
