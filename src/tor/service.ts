import type { Bundle } from '../bundle/layout.js';
import type { Redactor } from '../policy/redactor.js';
import { ToolError } from '../common/errors.js';
import type { Logger } from '../support/log.js';
import { firstAbort } from '../support/processes/signals.js';
import { abortable, sleep, type Wait, withTimeout } from '../support/wait.js';
import { TorActivity } from './circuits/activity.js';
import { checkSocksPort } from './process/attach.js';
import { awaitBootstrap, notReady } from './process/bootstrap.js';
import { TorConnectionError, type TorControl, TorReplyError } from './control/index.js';
import { connectionStep } from './circuits/connection-step.js';
import { ExitPins } from './circuits/exit-pins.js';
import { explainByDialling, explainFromEvents } from './circuits/explain.js';
import { type LostConnection, lostConnection } from './circuits/lost-connection.js';
import { GuardMask } from './masks/guards.js';
import { keepAsking } from './process/heartbeat.js';
import { keepKeysInstalled, linkToTor } from './process/start.js';
import type { TorLink } from './process/link.js';
import { OnionKeys } from './onions/onion-keys.js';
import { controlUnavailable, refusalError } from './process/refusals.js';
import type { TorSettings } from './settings.js';
import type { SocksEndpoint } from './socks.js';

/** How long after its control connection closes we may need to learn what became of tor. */
const CAUSE_MS = 3000;
const UNDO_MS = 2000;

export interface TorServiceOptions {
  settings: TorSettings;
  bundle: () => Promise<Bundle>;
  runFolder: () => string;
  log: Logger;
  redactor: Redactor;
  /** Shows a text in the next reply. */
  notice: (text: string) => void;
}

interface Run extends TorLink {
  keys: OnionKeys;
  bootstrapped?: boolean;
}

/** The session's tor: started on first need, watched while it runs, and replaced when it is lost. */
export class TorService {
  readonly guards: GuardMask;
  readonly activity: TorActivity;
  readonly pins = new ExitPins();
  /** False for a tor that the user runs, which other programs may be using too. */
  readonly owned: boolean;
  readonly #options: TorServiceOptions;
  readonly #closing = new AbortController();
  #lost = new AbortController();
  #starting: Promise<Run> | undefined;
  #run: Run | undefined;
  #former: { cause: string; socksPort: number | undefined; released: Promise<void> } | undefined;

  constructor(options: TorServiceOptions) {
    this.#options = options;
    this.owned = options.settings.torSocks === undefined;
    this.guards = new GuardMask(options.settings.revealGuards);
    this.activity = new TorActivity(this.guards, this.owned);
    options.redactor.add((text) => this.guards.anyText(text));
  }

  /** Aborts with the cause when the tor that is running, or the next to start, dies or is found frozen. */
  get lost(): AbortSignal {
    return this.#lost.signal;
  }

  /** Resolves as soon as the address is known, which is before bootstrap. */
  async socks(): Promise<SocksEndpoint> {
    const { socks } = await this.#current();
    if (socks) return socks;
    throw new ToolError('tor_not_ready', 'tor has no SOCKS port open, since its torrc says DisableNetwork 1.');
  }

  async ready(wait: Wait): Promise<void> {
    if (this.#run?.bootstrapped) return;
    let phase = 'Starting tor';
    try {
      await this.during(wait, async ({ signal }) => {
        wait.progress(phase);
        await this.socks();
        const run = await this.#current();
        const progress = (message: string): void => wait.progress((phase = message));
        if (run.control) await awaitBootstrap(run.control, this.guards, progress, signal);
        run.bootstrapped = true;
      });
    } catch (error) {
      throw wait.signal.aborted ? notReady(phase, wait.signal.reason, this.activity.clockSkewed) : error;
    }
  }

  async control(): Promise<TorControl> {
    const { control } = await this.#current();
    if (control) return control;
    throw controlUnavailable('--tor-control names none');
  }

  /** Runs work that depends on tor. It ends when the wait does or tor is lost, and tor's faults become ToolErrors. */
  async during<T>(wait: Wait, work: (wait: Wait) => Promise<T>): Promise<T> {
    const signal = firstAbort(wait.signal, this.lost);
    try {
      return await abortable(work({ signal, deadline: wait.deadline, progress: wait.progress }), signal);
    } catch (error) {
      if (error instanceof TorConnectionError) await sleep(CAUSE_MS, signal);
      throw error instanceof TorReplyError ? refusalError(error, this.guards) : error;
    }
  }

  withControl<T>(wait: Wait, work: (control: TorControl, wait: Wait) => Promise<T>): Promise<T> {
    return this.during(wait, async (inner) => work(await this.control(), inner));
  }

  /** Why a connection to the URL's host has failed since then (epoch ms), if tor can say. */
  async explainFailure(url: string, since: number, { redial = true } = {}): Promise<ToolError | undefined> {
    const { control, socks } = this.#run ?? {};
    if (!socks || !URL.canParse(url)) return undefined;
    try {
      const seen = control && (await explainFromEvents(control, this.activity, new URL(url), since));
      if (seen !== undefined || this.owned || !redial) return seen;
      await checkSocksPort(socks);
      return await explainByDialling(socks, new URL(url));
    } catch (error) {
      return error instanceof ToolError ? error : undefined;
    }
  }

  /** What tor is doing for a connection to the URL's host, if it can say. */
  async connectionStep(url: string): Promise<string | undefined> {
    const control = this.#run?.control;
    if (!control || !URL.canParse(url)) return undefined;
    return connectionStep(control, this.activity.streams, new URL(url)).catch(() => undefined);
  }

  /** The browser's connection to the URL's host, if it has failed inside Tor since then (epoch ms) with nothing sent. */
  async lostConnection(url: string, since: number): Promise<LostConnection | undefined> {
    const control = this.#run?.control;
    if (!control || !URL.canParse(url)) return undefined;
    return lostConnection(control, this.activity.streams, new URL(url), since).catch(() => undefined);
  }

  /**
   * Throws the cause if tor has just gone. Call it after a broken connection, which is often the first sign of that.
   */
  async checkReachable(wait: Wait): Promise<void> {
    const { control, socks } = this.#run ?? {};
    if (control) await this.during(wait, () => control.request('GETINFO version'));
    if (socks && !this.owned) await checkSocksPort(socks);
  }

  /** At each NEWNYM and each change of any option, tor forgets the onion keys that came over the control port. */
  async restoreOnionKeys(): Promise<void> {
    if (this.#run?.control) await this.#run.keys.install(this.#run.control);
  }

  runningVersion(): string | undefined {
    return this.#run?.control?.protocolInfo.torVersion;
  }

  describe(): { socksPort?: number; controlPort?: number; dataDir?: string } {
    const { socksPort, controlPort } = this.#options.settings;
    if (!this.#run) return { socksPort, controlPort };
    const { socks, dataDir } = this.#run;
    return {
      socksPort: socks && 'port' in socks ? socks.port : undefined,
      controlPort: this.#run.controlPort,
      dataDir,
    };
  }

  async close(): Promise<void> {
    this.#closing.abort(new ToolError('shutting_down', 'The server is shutting down.'));
    const run = await this.#starting?.catch(() => undefined);
    this.#run = undefined;
    if (run?.control && !this.owned) {
      const undo = Promise.all([this.pins.clear(run.control), run.keys.withdraw(run.control)]);
      await withTimeout(undo, UNDO_MS, () => new Error('tor did not answer')).catch(() => {
        this.#options.log.warn('Exit pins or onion keys may be left in the tor of --tor-control. Reload it.');
      });
    }
    await run?.release();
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
    const { settings, log, notice } = this.#options;
    await this.#former?.released;
    const keys = new OnionKeys(settings.onionAuthDir);
    const run: Run = { ...(await this.#connect()), keys };
    try {
      await abortable(this.#prepare(run), this.#closing.signal);
    } catch (error) {
      await run.release();
      throw error;
    }
    this.#watch(run);
    log.info({ version: run.control?.protocolInfo.torVersion }, 'tor is running');
    if (this.#former)
      notice(`tor was lost (${this.#former.cause}) and is back. Its circuits and open connections are gone.`);
    return (this.#run = run);
  }

  #connect(): Promise<TorLink> {
    return linkToTor({
      ...this.#options,
      guards: this.guards,
      formerSocksPort: this.#former?.socksPort,
      overrides: this.pins.current,
      signal: this.#closing.signal,
    });
  }

  async #prepare({ control, keys }: Run): Promise<void> {
    if (control && !this.owned) await this.pins.reapply(control);
    if (control) await this.activity.watch(control);
    if (keys.count === 0 || (await keepKeysInstalled(control, keys))) return;
    this.#options.notice("The keys of --onion-auth-dir are not in use: tor's control port is missing or refuses them.");
  }

  #watch(run: Run): void {
    keepAsking(run);
    void run.ended.then((cause) => {
      if (this.#closing.signal.aborted) return;
      this.#options.log.warn('tor was lost');
      this.#former = { cause, socksPort: this.describe().socksPort, released: run.release() };
      this.#run = this.#starting = undefined;
      const lost = this.#lost;
      this.#lost = new AbortController();
      lost.abort(
        new ToolError('tor_lost', `The call failed because tor was lost (${cause}). The next call brings it back.`),
      );
    });
  }
}
