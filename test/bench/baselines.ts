import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { findBundle } from '../../src/bundle/find.js';
import { OwnedProcess } from '../../src/support/processes/owned-process.js';
import { until } from '../../src/support/wait.js';
import { TorControl } from '../../src/tor/control/index.js';
import { lab } from '../harness/lab.js';
import type { Site } from '../harness/sites.js';
import { timed } from './figures.js';

/** Milliseconds from starting a program in an empty folder until `ready` holds. */
async function timeUntil(
  launch: (folder: string) => OwnedProcess,
  ready: (child: OwnedProcess) => boolean,
): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  let child;
  try {
    return await timed(() => ((child = launch(folder)), until(() => ready(child), AbortSignal.timeout(120_000), 10)));
  } finally {
    await child?.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function torBootstrap(): Promise<number> {
  const launch = (folder) => {
    writeFileSync(
      join(folder, 'torrc'),
      [...lab.clientTorrc, `DataDirectory ${folder}`, 'SocksPort auto', 'Log notice stdout'].join('\n'),
    );
    return new OwnedProcess(lab.torBinary, ['--defaults-torrc', '/dev/null', '-f', join(folder, 'torrc')]);
  };
  return timeUntil(launch, (tor) => tor.output.includes('Bootstrapped 100%'));
}

/** The same browser, started by hand on a new profile and a tor that is already up, until it has loaded one page. */
export function bareBrowser(site: Site): Promise<number> {
  const { browserBinary, browserDir } = findBundle(lab.tbbRoot);
  const marker = `/loaded-${Math.random()}`;
  const url = site.page(`<body onload="fetch('${marker}')">Hello`);
  const tor = { TOR_PROVIDER: 'none', TOR_SOCKS_HOST: '127.0.0.1', TOR_SOCKS_PORT: String(lab.socksPort) };
  const launch = (folder) =>
    new OwnedProcess(browserBinary, ['--headless', '--no-remote', '--profile', folder, url], {
      cwd: browserDir,
      env: { PATH: process.env.PATH, HOME: folder, ...tor },
    });
  return timeUntil(launch, () => site.requests.some((request) => request.url === marker));
}

/** Circuits differ in speed, so curl is given the SOCKS login, and with it the circuit, that the server last used. */
export async function followLogin(controlPort: number): Promise<() => string> {
  const control = await TorControl.connect({ host: '127.0.0.1', port: controlPort });
  onTestFinished(() => control.close());
  let login: string[];
  await control.subscribe(['STREAM'], ({ socksUsername, socksPassword }: any) => {
    if (socksUsername) login = [socksUsername, socksPassword];
  });
  return () => login.map(encodeURIComponent).join(':');
}

export function curl(url: string, socksPort: number, login: string): Promise<number> {
  const args = [
    '--silent',
    '--fail',
    '--output',
    '/dev/null',
    '--cacert',
    lab.caFile,
    '--proxy',
    `socks5h://${login}@127.0.0.1:${socksPort}`,
    url,
  ];
  return timed(() => promisify(execFile)('curl', args, { env: { PATH: process.env.PATH } }));
}
