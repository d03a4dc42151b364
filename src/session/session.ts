import { join } from 'node:path';
import type { Browser } from '../browser/browser.js';
import type { Tab } from '../browser/core/tab.js';
import type { AskUser } from '../browser/hand-over/persons-turn.js';
import { Page } from '../browser/page.js';
import { madeBy } from '../browser/protections/own-streams.js';
import { findBundle } from '../bundle/find.js';
import type { Bundle } from '../bundle/layout.js';
import { allUsersData } from '../bundle/user-data.js';
import { HostPolicy } from '../common/hosts.js';
import type { Documents } from '../documents/documents.js';
import { PathPolicy } from '../policy/paths.js';
import { Redactor } from '../policy/redactor.js';
import { maskOf } from '../policy/secret-mask.js';
import { Secrets } from '../policy/secrets.js';
import { UrlPolicy } from '../policy/urls.js';
import { messageOf, ToolError } from '../common/errors.js';
import type { Logger } from '../support/log.js';
import { RunFolder } from '../support/files/run-folder.js';
import { userFolders } from '../support/files/user-folders.js';
import { abortable, type Wait } from '../support/wait.js';
import { TorService } from '../tor/service.js';
import { BrowserKeeper } from './browser-keeper.js';
import type { Config } from './config.js';
import { documentsOf } from './document-readers.js';
import { Downloads } from './downloads/downloads.js';
import { RECORDS_FOLDER } from './downloads/record-store.js';
import { FileGuard } from './file-guard.js';
import { HostGuard } from './host-guard.js';
import { Journal } from './journal/journal.js';
import { LevelGuard } from './level-guard.js';
import { StartLogins } from './logins/start-logins.js';
import { OutputFiles } from './output-files.js';
import type { SessionPart } from './part.js';
import { ReplyBudget } from './reply-budget.js';
import type { LaunchPlan } from '../browser/launch/plan.js';
import type { SocksEndpoint } from '../tor/socks.js';

/** What the program around a session lends it. */
export interface SessionHost {
  log: Logger;
  /** Where Tor Browser is, when that is known only later. It overrides `config.tbbRoot`. */
  tbbRoot?: () => Promise<string>;
  /** A warning about the Tor network in use, repeated in `tor_status`. */
  networkNotice?: () => string;
  clientRoots?: () => Promise<string[]>;
  askUser?: AskUser;
}

export type PartClass<Part extends object = object> = new (session: Session) => Part & SessionPart;

/** Owns tor, the browser and the groups' state. Making one launches nothing. */
export class Session {
  readonly log: Logger;
  readonly redactor = new Redactor();
  readonly budget: ReplyBudget;
  readonly paths: PathPolicy;
  readonly hosts: HostPolicy;
  readonly urls: UrlPolicy;
  readonly secrets: Secrets;
  readonly files: OutputFiles;
  readonly downloads: Downloads;
  readonly documents: Documents;
  readonly journal: Journal | undefined;
  readonly tor: TorService;
  readonly #host: SessionHost;
  readonly #keeper = new BrowserKeeper(this);
  readonly #parts = new Map<PartClass, SessionPart>();
  readonly #notices = new Set<string>();
  #bundle: Bundle | undefined;
  #runFolder: RunFolder | undefined;
  #forgetting: Promise<string[]> | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly config: Config,
    host: SessionHost,
  ) {
    this.#host = host;
    this.log = host.log;
    this.budget = new ReplyBudget(config);
    this.paths = new PathPolicy({
      outputDir: config.outputDir,
      allowedRoots: config.allowedRoots,
      unrestricted: config.allowUnrestrictedFileAccess,
      beforeOutput: (path) => this.journal?.watch(path),
      privatePaths: () => this.#privatePaths(),
      clientRoots: () => host.clientRoots?.() ?? Promise.resolve([]),
    });
    this.hosts = new HostPolicy(config);
    this.urls = new UrlPolicy(this.paths, this.hosts, this.part(FileGuard));
    this.secrets = config.secrets === undefined ? new Secrets() : Secrets.read(config.secrets);
    if (this.secrets.all.length > 0) this.redactor.add(maskOf(this.secrets.all));
    this.files = new OutputFiles(this.paths, this.redactor);
    this.downloads = this.part(Downloads);
    this.documents = documentsOf(this, () => this.#privatePaths());
    this.journal = config.journal === undefined ? undefined : this.part(Journal);
    this.tor = new TorService({
      settings: config,
      bundle: () => this.bundle(),
      runFolder: () => this.runFolder(),
      log: this.log,
      redactor: this.redactor,
      notice: (text) => this.notice(text),
    });
    this.tor.activity.isBrowsers = (stream) => madeBy(this.runningBrowser, stream);
    // The level's guard comes first, since the host guard would block its test page.
    this.part(LevelGuard);
    if (this.hosts.restricts) this.part(HostGuard);
    if (config.storageState !== undefined) this.part(StartLogins);
  }

  get networkNotice(): string | undefined {
    return this.#host.networkNotice?.();
  }

  get askUser(): AskUser | undefined {
    return this.#host.askUser;
  }

  async bundle(): Promise<Bundle> {
    return (this.#bundle ??= findBundle((await this.#host.tbbRoot?.()) ?? this.config.tbbRoot));
  }

  runFolder(): string {
    if (this.#closing) throw new ToolError('shutting_down', 'The server is shutting down.');
    return (this.#runFolder ??= new RunFolder()).path;
  }

  /** What a launch starts from, before the parts have had their say. */
  async launchPlan(socks: SocksEndpoint): Promise<LaunchPlan> {
    return {
      bundle: await this.bundle(),
      settings: this.config,
      runFolder: this.runFolder(),
      downloadsDir: this.files.downloadsDir,
      downloads: this.downloads,
      documents: this.documents,
      privatePaths: () => this.#privatePaths(),
      urls: this.urls,
      redactor: this.redactor,
      socks,
      prefs: {},
      tor: this.tor,
      notice: (text) => this.notice(text),
    };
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
    return this.pageIn(browser, await abortable(browser.usableTab(), wait.signal), wait);
  }

  pageIn(browser: Browser, tab: Tab, wait: Wait): Page {
    return new Page(browser, tab, wait, (url, since) => this.explainFailure(url, since, wait));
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

  get pendingNotices(): string[] {
    return [...this.#notices];
  }

  takeNotices(): string[] {
    const notices = this.pendingNotices;
    this.#notices.clear();
    return notices;
  }

  /**
   * Does the session's part of a new identity: one blank tab, empty logs, and parts that forget all. Returns their
   * notes.
   */
  forget(): Promise<string[]> {
    // A call that timed out keeps working, and two of these at once would close each other's blank tab for ever.
    return (this.#forgetting ??= this.#forget().finally(() => (this.#forgetting = undefined)));
  }

  async #forget(): Promise<string[]> {
    for (const part of this.parts) await part.interrupt?.();
    await this.runningBrowser?.startOver();
    await this.documents.clear();
    const notes: string[] = [];
    for (const part of this.parts) notes.push(...((await part.forget?.()) ?? []));
    return notes;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const steps = [
      () => Promise.all(this.parts.map(async (part) => part.halt?.())),
      () => this.#keeper.close(),
      () => this.documents.clear(),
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

  /** Why a request that began at `since` (epoch ms) failed, if a part or tor can say. */
  async explainFailure(url: string, since: number, wait: Wait): Promise<ToolError | undefined> {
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
    const usersOwn = allUsersData(this.#bundle?.root ?? this.config.tbbRoot);
    const paths = [secrets, configFile, torrc, onionAuthDir, profilePath, ...usersOwn, userFolders().torState];
    const records = join(this.config.outputDir, RECORDS_FOLDER);
    return [...paths, this.config.storageState, this.config.journal, records].filter((path) => path !== undefined);
  }
}
