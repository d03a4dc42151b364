import { join } from 'node:path';
import type { Browser } from '../browser/browser.js';
import type { Page } from '../browser/page.js';
import { findBundle } from '../bundle/find.js';
import type { Bundle } from '../bundle/layout.js';
import { HostPolicy } from '../policy/hosts.js';
import { PathPolicy } from '../policy/paths.js';
import { Redactor } from '../policy/redactor.js';
import { maskOf } from '../policy/secret-mask.js';
import { Secrets } from '../policy/secrets.js';
import { UrlPolicy } from '../policy/urls.js';
import { messageOf, ToolError } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { RunFolder } from '../support/run-folder.js';
import { userFolders } from '../support/user-folders.js';
import type { Wait } from '../support/wait.js';
import { TorService } from '../tor/service.js';
import { BrowserKeeper } from './browser-keeper.js';
import type { Config } from './config.js';
import { FileGuard } from './file-guard.js';
import { HostGuard } from './host-guard.js';
import { LevelGuard } from './level-guard.js';
import { OutputFiles } from './output-files.js';
import type { SessionPart } from './part.js';

/** What the program around a session lends it. */
export interface SessionHost {
  log: Logger;
  /** Where Tor Browser is, when that is known only later. It overrides `config.tbbRoot`. */
  tbbRoot?: () => Promise<string>;
  /** A warning about the Tor network in use, repeated in `tor_status`. */
  networkNotice?: () => string;
  clientRoots?: () => Promise<string[]>;
}

export type PartClass<Part extends object = object> = new (session: Session) => Part & SessionPart;

/** Owns tor, the browser and the groups' state. Making one launches nothing. */
export class Session {
  readonly log: Logger;
  readonly redactor = new Redactor();
  readonly paths: PathPolicy;
  readonly hosts: HostPolicy;
  readonly urls: UrlPolicy;
  readonly secrets: Secrets;
  readonly files: OutputFiles;
  readonly tor: TorService;
  readonly #host: SessionHost;
  readonly #keeper = new BrowserKeeper(this);
  readonly #parts = new Map<PartClass, SessionPart>();
  readonly #notices = new Set<string>();
  #bundle: Bundle | undefined;
  #runFolder: RunFolder | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly config: Config,
    host: SessionHost,
  ) {
    this.#host = host;
    this.log = host.log;
    this.paths = new PathPolicy({
      outputDir: config.outputDir,
      allowedRoots: config.allowedRoots,
      unrestricted: config.allowUnrestrictedFileAccess,
      privatePaths: () => this.#privatePaths(),
      clientRoots: () => host.clientRoots?.() ?? Promise.resolve([]),
    });
    this.hosts = new HostPolicy(config);
    this.urls = new UrlPolicy(this.paths, this.hosts, this.part(FileGuard));
    this.secrets = config.secrets === undefined ? new Secrets() : Secrets.read(config.secrets);
    if (this.secrets.all.length > 0) this.redactor.add(maskOf(this.secrets.all));
    this.files = new OutputFiles(this.paths, this.redactor);
    this.tor = new TorService({
      settings: config,
      bundle: () => this.bundle(),
      runFolder: () => this.runFolder(),
      log: this.log,
      redactor: this.redactor,
      notice: (text) => this.notice(text),
    });
    // The level comes first, since its test page is on no permitted host.
    if (config.securityLevel !== 'standard' || config.profileMode === 'persistent') this.part(LevelGuard);
    if (this.hosts.restricts) this.part(HostGuard);
  }

  get networkNotice(): string | undefined {
    return this.#host.networkNotice?.();
  }

  async bundle(): Promise<Bundle> {
    return (this.#bundle ??= findBundle((await this.#host.tbbRoot?.()) ?? this.config.tbbRoot));
  }

  runFolder(): string {
    if (this.#closing) throw new ToolError('shutting_down', 'The server is shutting down.');
    return (this.#runFolder ??= new RunFolder()).path;
  }

  /** The browser, started if need be. tor may still be bootstrapping. */
  browser(wait: Wait): Promise<Browser> {
    return this.#keeper.get(wait);
  }

  get runningBrowser(): Browser | undefined {
    return this.#keeper.running;
  }

  /** The current tab, for the length of one call. */
  async page(wait: Wait): Promise<Page> {
    const browser = await this.browser(wait);
    return browser.page(wait, (url, since) => this.#explainFailure(url, since, wait));
  }

  /** The one instance of a part, made on first use. */
  part<Part extends object>(Class: PartClass<Part>): Part {
    const part = this.#parts.get(Class) ?? new Class(this);
    this.#parts.set(Class, part);
    return part as Part;
  }

  get parts(): SessionPart[] {
    return [...this.#parts.values()];
  }

  /** Tells the agent something in the next reply, and the user in the log. */
  notice(text: string): void {
    this.log.warn(this.redactor.text(text));
    this.#notices.add(text);
  }

  takeNotices(): string[] {
    const notices = [...this.#notices];
    this.#notices.clear();
    return notices;
  }

  /** Our own share of a new identity: one blank tab, empty logs, and parts that remember nothing. Returns their notes. */
  async forget(): Promise<string[]> {
    await this.runningBrowser?.startOver();
    const notes: string[] = [];
    for (const part of this.parts) notes.push(...((await part.forget?.()) ?? []));
    return notes;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const steps = [
      () => this.#keeper.close(),
      ...this.parts.map((part) => () => part.close?.()),
      () => this.tor.close(),
    ];
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        this.log.error(`A step of the shutdown failed: ${messageOf(error)}`);
      }
    }
    this.#runFolder?.remove();
  }

  async #explainFailure(url: string, since: number, wait: Wait): Promise<ToolError | undefined> {
    // The browser can notice that our tor has gone before we do.
    if (this.tor.owned) await this.tor.checkReachable(wait);
    wait.signal.throwIfAborted();
    for (const part of this.parts) {
      const failure = await part.explainFailure?.(url, since);
      if (failure) return failure;
    }
    return this.tor.explainFailure(url, since);
  }

  #privatePaths(): string[] {
    const { secrets, configFile, torrc, onionAuthDir, profilePath } = this.config;
    const usersOwnProfile = this.#bundle && join(this.#bundle.resourcesDir, 'TorBrowser', 'Data');
    const paths = [secrets, configFile, torrc, onionAuthDir, profilePath, usersOwnProfile, userFolders().torState];
    return paths.filter((path) => path !== undefined);
  }
}
