import type { Bundle } from '../bundle/layout.js';
import type { Redactor } from '../policy/redactor.js';
import { ToolError } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { abortable, type Wait } from '../support/wait.js';
import { attachTor } from './attach.js';
import { awaitBootstrap, notReady } from './bootstrap.js';
import type { TorControl } from './control/index.js';
import { GuardMask } from './guards.js';
import { launchTor } from './launch.js';
import type { TorLink } from './link.js';
import { ignoreRefusal } from './refusals.js';
import type { TorSettings } from './settings.js';
import type { SocksEndpoint } from './socks.js';
import { StreamWatch } from './stream-watch.js';

const HEARTBEAT_MS = 2000;

export interface TorServiceOptions {
  settings: TorSettings;
  bundle: () => Promise<Bundle>;
  runFolder: () => string;
  log: Logger;
  redactor: Redactor;
  /** Shows a text in the next reply. */
  notice: (text: string) => void;
}

interface Run {
  link: TorLink;
  streams: StreamWatch;
  bootstrapped: boolean;
}

/** The session's tor: started on first need, watched while it runs, and replaced when it is lost. */
export class TorService {
  readonly guards: GuardMask;
  readonly #options: TorServiceOptions;
  readonly #closing = new AbortController();
  #lost = new AbortController();
  #starting: Promise<Run> | undefined;
  #run: Run | undefined;
  #former: { cause: string; socksPort: number | undefined; released: Promise<void> } | undefined;

  constructor(options: TorServiceOptions) {
    this.#options = options;
    this.guards = new GuardMask(options.settings.revealGuards);
    options.redactor.add((text) => this.guards.anyText(text));
  }

  /** Aborts with the cause when the tor that is running, or the next to start, dies or is found frozen. */
  get lost(): AbortSignal {
    return this.#lost.signal;
  }

  /** Resolves as soon as the address is known, which is before bootstrap. */
  async socks(): Promise<SocksEndpoint> {
    const { socks } = (await this.#current()).link;
    if (socks) return socks;
    throw new ToolError('tor_not_ready', 'tor has no SOCKS port open, since its torrc says DisableNetwork 1.');
  }

  async ready(wait: Wait): Promise<void> {
    if (this.#run?.bootstrapped) return;
    let phase = 'Starting tor';
    const lost = this.lost;
    const signal = AbortSignal.any([wait.signal, lost]);
    try {
      wait.progress(phase);
      await abortable(this.socks(), signal);
      const run = await this.#current();
      const { control } = run.link;
      const progress = (message: string): void => wait.progress((phase = message));
      if (control) await abortable(awaitBootstrap(control, this.guards, progress, signal), signal);
      run.bootstrapped = true;
    } catch (error) {
      lost.throwIfAborted();
      throw wait.signal.aborted ? notReady(phase, wait.signal.reason) : error;
    }
  }

  async control(): Promise<TorControl> {
    const { control } = (await this.#current()).link;
    if (control) return control;
    throw new ToolError('tor_control_unavailable', "This needs tor's control port. Name it with --tor-control.");
  }

  /** Why a connection to the URL's host has failed since then (epoch ms), if tor's events say. */
  async explainFailure(url: string, since: number): Promise<ToolError | undefined> {
    const run = this.#run;
    if (!run?.link.control || !URL.canParse(url)) return undefined;
    return run.streams.explain(run.link.control, new URL(url), since).catch(() => undefined);
  }

  runningVersion(): string | undefined {
    return this.#run?.link.control?.protocolInfo.torVersion;
  }

  describe(): { socksPort?: number; controlPort?: number; dataDir?: string } {
    const { socksPort, controlPort } = this.#options.settings;
    if (!this.#run) return { socksPort, controlPort };
    const { link } = this.#run;
    const port = link.socks && 'port' in link.socks ? link.socks.port : undefined;
    return { socksPort: port, controlPort: link.controlPort, dataDir: link.dataDir };
  }

  async close(): Promise<void> {
    this.#closing.abort(new ToolError('shutting_down', 'The server is shutting down.'));
    const run = await this.#starting?.catch(() => undefined);
    this.#run = undefined;
    await run?.link.release();
    await this.#former?.released;
  }

  async #current(): Promise<Run> {
    this.#closing.signal.throwIfAborted();
    this.#starting ??= this.#start().catch((error: unknown) => {
      this.#starting = undefined;
      throw error;
    });
    return this.#starting;
  }

  async #start(): Promise<Run> {
    await this.#former?.released;
    const link = await this.#connect();
    const run: Run = { link, streams: new StreamWatch(), bootstrapped: false };
    try {
      await link.control?.subscribe(['STREAM'], (event) => run.streams.take(event)).catch(ignoreRefusal);
    } catch (error) {
      await link.release();
      throw error;
    }
    this.#watch(run);
    this.#options.log.info({ version: link.control?.protocolInfo.torVersion }, 'tor is running');
    if (this.#former) {
      this.#options.notice(
        `tor was lost (${this.#former.cause}) and is back. Its circuits and open connections are gone.`,
      );
    }
    return (this.#run = run);
  }

  async #connect(): Promise<TorLink> {
    const { settings, bundle, runFolder } = this.#options;
    if (settings.torSocks !== undefined) return attachTor(settings.torSocks, settings);
    return launchTor({
      bundle: await bundle(),
      settings,
      runFolder: runFolder(),
      guards: this.guards,
      formerSocksPort: this.#former?.socksPort,
      overrides: {},
      signal: this.#closing.signal,
    });
  }

  #watch({ link }: Run): void {
    // An unanswered command closes the connection, which is how a frozen tor is found while nothing else is asked.
    const ping = (): void => void link.control?.request('GETINFO version').catch(() => undefined);
    const heartbeat = setInterval(ping, HEARTBEAT_MS).unref();
    void link.ended.then((cause) => {
      clearInterval(heartbeat);
      if (this.#closing.signal.aborted) return;
      this.#options.log.warn('tor was lost');
      this.#former = { cause, socksPort: this.describe().socksPort, released: link.release() };
      this.#run = this.#starting = undefined;
      const lost = this.#lost;
      this.#lost = new AbortController();
      lost.abort(
        new ToolError('tor_lost', `The call failed because tor was lost (${cause}). The next call brings it back.`),
      );
    });
  }
}
