import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { cliPath } from '../../src/support/files/package-files.js';
import { userFolders } from '../../src/support/files/user-folders.js';
import { ensureAptPackages, lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';

const PEERS = { '@playwright/mcp': '0.0.86', '@mozilla/firefox-devtools-mcp': '0.10.4' };
const peersFolder = join(userFolders().cache, 'bench-peers');
const geckodriver = findGeckodriver();

export async function installPeers() {
  if (!geckodriver) throw new Error('firefox-devtools-mcp needs a geckodriver on PATH or in the cache.');
  await ensureAptPackages(['chromium', 'curl']);
  const installed = ([name, version]) => {
    const manifest = join(peersFolder, 'node_modules', name, 'package.json');
    return existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === version;
  };
  if (Object.entries(PEERS).every(installed)) return;
  mkdirSync(peersFolder, { recursive: true });
  const packages = Object.entries(PEERS).map((entry) => entry.join('@'));
  execFileSync('npm', ['install', '--ignore-scripts', '--prefix', peersFolder, ...packages], { stdio: 'inherit' });
}

/** How to start a server, and its tool call for each common step. */
export interface Contestant {
  name: string;
  command(home: string, socksPort?: number): { args: string[]; env?: Record<string, string> };
  navigate: string;
  snapshot: [string, object];
  screenshot: [string, object];
  click(ref: string): [string, object];
  /** Finds the ref of a control with this name, as its first group. */
  refPattern(name: string): RegExp;
}

const refAfterName = (name: string) =>
  new RegExp(`(?:link|button|textbox|searchbox) "${name}"[^\\n|]*?\\[ref=(\\w+)\\]`);

export const ours: Contestant = {
  name: 'torbrowser-mcp',
  command: () => ({ args: [cliPath, '--tbb-root', lab.tbbRoot, '--headless'] }),
  navigate: 'browser_navigate',
  snapshot: ['browser_snapshot', {}],
  screenshot: ['browser_take_screenshot', {}],
  click: (target) => ['browser_click', { target }],
  refPattern: refAfterName,
};

export const playwright: Contestant = {
  name: 'Playwright',
  command(home, socksPort = lab.socksPort) {
    const browser = {
      browserName: 'chromium',
      isolated: true,
      launchOptions: {
        executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
        headless: true,
        chromiumSandbox: process.getuid() !== 0,
        proxy: { server: `socks5://127.0.0.1:${socksPort}` },
        args: ['--disable-quic', '--disable-background-networking', '--disable-component-update'],
      },
      contextOptions: { ignoreHTTPSErrors: true },
    };
    writeFileSync(join(home, 'config.json'), JSON.stringify({ browser }));
    return { args: [join(peersFolder, 'node_modules/.bin/playwright-mcp'), '--config', join(home, 'config.json')] };
  },
  navigate: 'browser_navigate',
  snapshot: ['browser_snapshot', {}],
  screenshot: ['browser_take_screenshot', { scale: 'css' }],
  click: (target) => ['browser_click', { target }],
  refPattern: refAfterName,
};

export const firefoxDevtools: Contestant = {
  name: 'firefox-devtools',
  command: (_home, socksPort = lab.socksPort) => ({
    args: [
      join(peersFolder, 'node_modules/.bin/firefox-devtools-mcp'),
      ...[
        '--firefoxPath',
        join(lab.tbbRoot, 'Browser', 'firefox'),
        '--headless',
        '--pref',
        `network.proxy.socks_port=${socksPort}`,
      ],
    ],
    env: {
      PATH: dirname(geckodriver) + delimiter + process.env.PATH,
      SE_OFFLINE: 'true',
      SE_AVOID_STATS: 'true',
      TOR_PROVIDER: 'none',
      TOR_SOCKS_HOST: '127.0.0.1',
      TOR_SOCKS_PORT: String(socksPort),
    },
  }),
  navigate: 'navigate_page',
  snapshot: ['take_snapshot', { maxLines: 500 }],
  screenshot: ['screenshot_page', {}],
  click: (uid) => ['click_by_uid', { uid }],
  refPattern: (name) => new RegExp(`uid=(\\S+) (?:a|link|button|input|textbox|searchbox)\\b[^\\n]*"${name}"`),
};

/** A peer that browses through another tor. */
export const through = (socksPort: number, peer: Contestant): Contestant => ({
  ...peer,
  command: (home) => peer.command(home, socksPort),
});

function killIfAlive(pid: number) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It went with its parent.
  }
}

export type Running = Awaited<ReturnType<typeof start>>;

/** Starts a server under the one MCP client that all are measured through. It counts calls and reply characters. */
export async function start(contestant: Contestant, moreArgs: string[] = [], moreEnv = {}) {
  const home = mkdtempSync(join(tmpdir(), 'bench-'));
  const { args, env } = contestant.command(home);
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [...args, ...moreArgs],
    env: { HOME: home, ...env, ...moreEnv },
    cwd: home,
    stderr: 'ignore',
  });
  const client = new Client({ name: 'bench', version: '0' });
  const spawnedAt = performance.now();
  await client.connect(transport);
  const { tools } = await client.listTools();
  const running = {
    ...contestant,
    pid: transport.pid,
    spawnedAt,
    listedAfter: performance.now() - spawnedAt,
    listBytes: Buffer.byteLength(JSON.stringify({ tools })),
    calls: 0,
    chars: 0,
    async call(name: string, input: object = {}): Promise<string> {
      const reply: any = await client.callTool({ name, arguments: { ...input } }, undefined, { timeout: 300_000 });
      const text = reply.content.map((block) => block.text ?? '').join('\n');
      // firefox-devtools fails a submit that worked, and a look, when the next page comes meanwhile.
      const overtaken =
        contestant.name === firefoxDevtools.name && /Document was unloaded|not be fully loaded/.test(text);
      if (reply.isError && !overtaken) throw new Error(`${contestant.name} ${name}: ${text}`);
      running.calls++;
      running.chars += text.length;
      return text;
    },
    go: (url: string) => running.call(contestant.navigate, { url }),
    look: () => running.call(...contestant.snapshot),
    async close() {
      // A peer can leave its browser behind, which would slow what is measured next.
      const children = descendantsOf(running.pid);
      await client.close();
      for (const { pid } of stillRunning(children)) killIfAlive(pid);
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return running;
}
