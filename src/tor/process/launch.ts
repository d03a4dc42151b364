import { once } from 'node:events';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { apparmorHint } from '../../bundle/apparmor.js';
import type { Bundle } from '../../bundle/layout.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import { OwnedProcess } from '../../support/processes/owned-process.js';
import { clip } from '../../common/text.js';
import { abortable, until } from '../../support/wait.js';
import { parseArguments, TorControl, TorTimeoutError } from '../control/index.js';
import { claimDataFolder, saveGuardsOnceChosen } from './data-folder.js';
import type { GuardMask } from '../masks/guards.js';
import { CONTROL_TIMEOUT_MS, type TorLink } from './link.js';
import type { TorSettings } from '../settings.js';
import { parseEndpoint } from '../socks.js';
import { composeTorrc } from './torrc.js';

const SOCKS_FLAGS = 'ExtendedErrors IPv6Traffic PreferIPv6 KeepAliveIsolateSOCKSAuth';
const START_TIMEOUT_MS = 60_000;
const EXIT_GRACE_MS = 2000;

export interface LaunchOptions {
  bundle: Bundle;
  settings: TorSettings;
  runFolder: string;
  guards: GuardMask;
  /** The port of the tor that this one replaces, which the browser is still set to. */
  formerSocksPort: number | undefined;
  /** Options that must hold before the first stream. */
  overrides: Record<string, string>;
  signal: AbortSignal;
}

/** Starts the bundle's tor and logs in to it. Does not wait for bootstrap. */
export async function launchTor(options: LaunchOptions): Promise<TorLink> {
  const { bundle, settings, guards } = options;
  if (!bundle.torBinary) {
    throw startFailed(
      `The Tor Browser in ${bundle.root} has no tor. Name a running one with --tor-socks and --tor-control.`,
    );
  }
  const folder = join(options.runFolder, 'tor');
  const [torrcFile, portFile, cookieFile] = [join(folder, 'torrc'), join(folder, 'port'), join(folder, 'cookie')];
  const torrc = await composeTorrc(bundle, settings);
  const ports = await choosePorts(settings, options.formerSocksPort);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(torrcFile, torrc.text, { mode: 0o600 });
  await rm(portFile, { force: true });
  const data = await claimDataFolder(
    join(folder, 'data'),
    !settings.ephemeralTor && !torrc.testNetwork,
    torrc.choosesGuards ? options.signal : undefined,
  );

  // The command line outranks any torrc. Without --defaults-torrc tor would read the system's; a missing file is empty.
  const args = Object.entries({
    '--defaults-torrc': bundle.torrcDefaults ?? join(folder, 'no-defaults'),
    '-f': torrcFile,
    DataDirectory: data.path,
    SocksPort: `${LOOPBACK}:${ports.socks} ${SOCKS_FLAGS}`,
    ControlPort: `${LOOPBACK}:${ports.control}`,
    ControlPortWriteToFile: portFile,
    CookieAuthentication: '1',
    CookieAuthFile: cookieFile,
    RunAsDaemon: '0',
    // A reload would silently drop the exit pins.
    __ReloadTorrcOnSIGHUP: '0',
    __OwningControllerProcess: String(process.pid),
    ...torrc.geoipOptions,
    ...options.overrides,
  }).flat();
  const tor = new OwnedProcess(bundle.torBinary, args, {
    cwd: bundle.torWorkingDir,
    env: environment(bundle.torBinary),
  });
  let control: TorControl | undefined;
  const release = async (graceMs: number): Promise<void> => {
    // tor saves its guards and exits when its owning controller disconnects. That also works on Windows, with no
    // SIGTERM.
    control?.close();
    await Promise.race([tor.ended, delay(graceMs, undefined, { ref: false })]);
    await tor.stop();
    data.release();
  };

  try {
    const port = await controlPortFrom(portFile, tor, options.signal);
    const connecting = TorControl.connect({ port, cookieFile, timeoutMs: CONTROL_TIMEOUT_MS });
    control = await abortable(connecting, options.signal);
    await control.takeOwnership();
    if (data.lacksGuards) saveGuardsOnceChosen(control).catch(() => undefined);
    const [listener = ''] = parseArguments(await control.getInfo('net/listeners/socks')).positional;
    const ended = control.closed.then(async (reason) => {
      if (reason instanceof TorTimeoutError) {
        await tor.stop();
        return `it froze: ${reason.message}`;
      }
      const how = await Promise.race([tor.ended, delay(EXIT_GRACE_MS, undefined, { ref: false })]);
      if (how === undefined) return reason.message;
      return `it ${how}${tor.output.includes('[err]') ? lastWords(tor.output, guards) : ''}`;
    });
    const socks = parseEndpoint(listener);
    return { socks, control, controlPort: port, dataDir: data.path, ended, release: () => release(EXIT_GRACE_MS) };
  } catch (error) {
    const how = await Promise.race([tor.ended, delay(options.signal.aborted ? 0 : 500, undefined)]);
    await release(0);
    options.signal.throwIfAborted();
    throw startFailed(
      `tor ${how ?? `did not start: ${messageOf(error)}`}${lastWords(tor.output, guards)}${apparmorHint(bundle)}`,
    );
  }
}

async function controlPortFrom(file: string, tor: OwnedProcess, signal: AbortSignal): Promise<number> {
  const deadline = Date.now() + START_TIMEOUT_MS;
  const read = async (): Promise<number | undefined> => {
    if (!tor.running || Date.now() > deadline) throw new Error('it opened no control port');
    const port = /^PORT=.*:(\d+)\s/m.exec(await readFile(file, 'utf8').catch(() => ''))?.[1];
    return port === undefined ? undefined : Number(port);
  };
  return until(read, signal, 20);
}

async function choosePorts(
  { socksPort, controlPort }: TorSettings,
  former: number | undefined,
): Promise<Record<'socks' | 'control', number | 'auto'>> {
  for (const [flag, port] of Object.entries({ '--socks-port': socksPort, '--control-port': controlPort })) {
    const fault = port === undefined ? undefined : await listenFault(port);
    if (fault === undefined) continue;
    throw new ToolError(
      'port_in_use',
      `${LOOPBACK}:${String(port)}, set by ${flag}, cannot be used (${fault}). Choose another, or leave ${flag} out to get a free port.`,
    );
  }
  const kept = former !== undefined && (await listenFault(former)) === undefined ? former : undefined;
  return { socks: socksPort ?? kept ?? 'auto', control: controlPort ?? 'auto' };
}

async function listenFault(port: number): Promise<string | undefined> {
  const server = createServer();
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    await once(server.close(), 'close');
    return undefined;
  } catch (error) {
    return codeOf(error) === 'EADDRINUSE' ? 'another program holds it' : messageOf(error);
  }
}

/** tor's environment has no proxy variables, since pluggable transports inherit it and Go programs obey them. */
function environment(torBinary: string): NodeJS.ProcessEnv {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^TOR_|_proxy$/i.test(name)));
  if (process.platform !== 'linux') return env;
  return { ...env, LD_LIBRARY_PATH: [dirname(torBinary), env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter) };
}

/** tor's last complaints, or what the loader said when tor never ran. */
function lastWords(output: string, guards: GuardMask): string {
  const lines = output.split(/\r?\n/).filter((line) => line.trim() !== '' && !/\[(notice|info|debug)\]/.test(line));
  const words = lines.slice(-3).map((line) => line.replace(/^.*?\[(warn|err)\] /, ''));
  return words.length > 0 ? `. Its last words: ${clip(guards.logText(words.join(' | ')), 700)}` : '';
}

function startFailed(message: string): ToolError {
  return new ToolError('tor_start_failed', message);
}
