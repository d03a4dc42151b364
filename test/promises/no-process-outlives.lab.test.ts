import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cliPath } from '../../src/support/files/package-files.js';
import { useSite } from '../harness/browsing.js';
import { childOf, navigateAndHang } from '../harness/faults.js';
import { lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';
import { eventually } from '../harness/own-tor.js';

const LIMIT_MS = 5000;
const site = useSite({ '/': 'Home', '/hang': () => undefined, '/dialog': '<script>alert(1)</script>' });

/**
 * A server whose stdin closes only when the test says so: the SDK's own transport follows that with signals, and Node
 * closes a child's stdin when the child exits. With `wrapped`, a shell stays between us and the server.
 */
async function start({ wrapped = false, args = [] as string[] } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'ending-'));
  const temp = join(home, 'tmp');
  mkdirSync(temp);
  const server = [process.execPath, cliPath, '--tbb-root', lab.tbbRoot, '--headless', '--call-timeout', '110', ...args];
  const child = spawn('/bin/sh', ['-c', wrapped ? '"$@" <&3; exit' : 'exec "$@" <&3', 'wrapper', ...server], {
    env: { HOME: home, TMPDIR: temp, PATH: process.env.PATH },
    cwd: home,
    stdio: ['ignore', 'pipe', 'ignore', 'pipe'],
  });
  const stdin = (child.stdio[3] as Duplex).on('error', () => undefined);
  const client = new Client({ name: 'test', version: '0' });
  await client.connect(new StdioServerTransport(child.stdout, stdin));
  const send = async (name: string, input: object = {}) => {
    const { content } = await client.callTool({ name, arguments: { ...input } }, undefined, { timeout: 170_000 });
    return JSON.parse(content[0].text);
  };
  onTestFinished(async () => {
    await client.close();
    stdin.destroy();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });
  return { pid: child.pid, temp, stdin, send };
}

type Server = Awaited<ReturnType<typeof start>>;

const STATES = {
  idle: async ({ send }: Server) => expect((await send('browser_navigate', { url: site.url() })).status).toBe(200),
  'mid-bootstrap': async (server: Server) => {
    server.send('browser_navigate', { url: site.url() }).catch(() => undefined);
    await eventually(() => childOf(server, 'browser'));
    expect((await server.send('tor_status', { timeout: 0 })).bootstrap_percent).toBeLessThan(100);
  },
  'mid-navigation': (server: Server) => navigateAndHang(server, site),
  'with a dialog open': async ({ send }: Server) =>
    expect((await send('browser_navigate', { url: site.url('/dialog') })).dialog).toMatchObject({ type: 'alert' }),
  'with its children frozen': async (server: Server) => {
    await STATES.idle(server);
    for (const victim of ['browser', 'tor'] as const) process.kill(childOf(server, victim).pid, 'SIGSTOP');
  },
};

async function expectNothingLeft(server: Server, end: () => void) {
  // Some of Firefox's helpers leave the process tree, but they name the run's folder.
  const family = descendantsOf(server.pid).concat(
    descendantsOf(0).filter(({ pid, command }) => pid === server.pid || command.includes(server.temp)),
  );
  expect(family.map(({ command }) => command).join()).toMatch(/OwningControllerProcess[^]*--marionette/);
  onTestFinished(() => stillRunning(family).forEach(({ pid }) => process.kill(pid, 'SIGKILL')));
  end();
  // The shell that removes the folder after a SIGKILL is at the mercy of the disk, so it has no time limit.
  const children = family.filter(({ command }) => !command.includes('rm -rf'));
  for (const limit = Date.now() + LIMIT_MS; stillRunning(children).length > 0 && Date.now() < limit;) await delay(50);
  expect(stillRunning(children)).toEqual([]);
  await eventually(() => stillRunning(family).length === 0);
  expect(readdirSync(server.temp)).toEqual([]);
}

describe('no process outlives the server', () => {
  it.each([
    ['stdin', 'idle'],
    ['stdin', 'mid-bootstrap'],
    ['stdin', 'mid-navigation'],
    ['SIGINT', 'mid-bootstrap'],
    ['SIGHUP', 'mid-bootstrap'],
    ['SIGTERM', 'with a dialog open'],
    ['SIGKILL', 'mid-bootstrap'],
    ['SIGKILL', 'with its children frozen'],
    ['SIGKILL of its wrapper', 'with a dialog open'],
  ])('ended by %s, %s', async (how, state) => {
    // The lab's built-in bridges are closed loopback ports, so tor never gets through them.
    const args = state === 'mid-bootstrap' ? ['--bridges', 'obfs4'] : [];
    // A profile that is kept makes the server ask the browser to quit, which a dialog could hold up.
    if (how === 'SIGTERM') args.push('--profile-mode', 'persistent', '--profile-path', 'profile');
    const server = await start({ wrapped: how.includes('wrapper'), args });
    await STATES[state](server);
    await expectNothingLeft(server, () =>
      how === 'stdin' ? server.stdin.end() : process.kill(server.pid, how.split(' ')[0]),
    );
  });
});

it("removes dead runs' folders at the next start, and nothing else", async () => {
  const server = await start();
  const { pid: dead } = spawnSync('true');
  const kept = [`torbrowser-mcp-run-${process.pid}-living`, `torbrowser-mcp-run-${dead}-notes-of-mine`, 'target'];
  for (const name of [`torbrowser-mcp-run-${dead}-abcdef`, ...kept]) {
    mkdirSync(join(server.temp, name));
    writeFileSync(join(server.temp, name, 'file'), '');
  }
  const link = `torbrowser-mcp-run-${dead}-linked`;
  symlinkSync('target', join(server.temp, link));
  await server.send('tor_status', { timeout: 0 });
  server.stdin.end();
  await expect.poll(() => readdirSync(server.temp).sort(), { timeout: 20_000 }).toEqual([...kept, link].sort());
  for (const name of kept) expect(readdirSync(join(server.temp, name))).toEqual(['file']);
});
