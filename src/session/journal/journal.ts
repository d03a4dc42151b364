import { AsyncLocalStorage } from 'node:async_hooks';
import { accessSync, constants, mkdirSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import type { Browser } from '../../browser/browser.js';
import { codeOf, messageOf, ToolError, UsageError } from '../../common/errors.js';
import { hashFile } from '../../support/files/file-hash.js';
import { packageVersion } from '../../support/files/package-files.js';
import type { Logger } from '../../support/log.js';
import { withTimeout } from '../../support/wait.js';
import type { Finished } from '../downloads/finishing.js';
import type { SessionPart } from '../part.js';
import { CallRecord, type Outcome } from './call-record.js';
import { Chain } from './chain.js';
import { stampOf } from '../../support/files/file-stamp.js';
import { type FileSum, JOURNAL_FORMAT, type Line, type LoadedPage } from './format.js';
import { JournalMask, type MaskNeeds } from './mask.js';

const DOWNLOAD_CHECK_MS = 1000;
/** A stuck browser must not hold up a reply or a shutdown. */
const BROWSER_PATIENCE_MS = 2000;
/** These browser tools do not use the current tab, so their lines must not carry its address. */
const BESIDE_THE_TAB =
  /^browser_(read_urls|crawl|search|download|intercept_\w+|output_\w+|get_config|version|capabilities)$/;

interface JournalNeeds extends MaskNeeds {
  readonly config: MaskNeeds['config'] & { journal?: string };
  readonly paths: { outputDir: string };
  readonly downloads: { onFinished: (download: Finished) => void };
  readonly log: Logger;
  readonly networkNotice: string | undefined;
  readonly runningBrowser: Browser | undefined;
  notice(text: string): void;
}

/** Runs a call's handler and writes its line, so that its files are hashed before the next call can touch them. */
export type Recorded = (args: Record<string, unknown>, handle: () => Promise<object>) => Promise<object>;

/** A page or file that a crawl has saved. */
export interface Collected {
  collection: string;
  page: LoadedPage;
  /** Absolute paths. The collection's database changes all the time, and is never among them. */
  saved: string[];
}

/** Writes the lines of `--journal`. */
export class Journal implements SessionPart {
  readonly #chain: Chain;
  readonly #mask: JournalMask;
  #downloaded: Finished[] = [];
  /** The paths that have a `download` line in this run. */
  readonly #listedDownloads = new Set<string>();
  /** An archive's path, once for each writer that is adding pages to it. */
  readonly #growing: string[] = [];
  readonly #running = new AsyncLocalStorage<CallRecord>();
  readonly #unwritten = new Set<CallRecord>();
  readonly #savedLate = new Set<string>();
  readonly #stops: (() => Promise<void>)[] = [];
  #writing = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;
  #closed = false;

  constructor(private readonly session: JournalNeeds) {
    const { outputDir } = session.paths;
    const folder = prepareFolder(session.config.journal ?? '', outputDir);
    this.#mask = new JournalMask(session);
    session.downloads.onFinished = (download) => void this.#downloaded.push(download);
    const time = now();
    this.#chain = new Chain(folder, () => ({
      ...JOURNAL_FORMAT,
      kind: 'start',
      time,
      server: packageVersion,
      output_dir: this.#nameOf(outputDir, folder),
      network: session.networkNotice,
    }));
  }

  /** Gives a call one line, whether or not `dispatch` gets as far as its handler. */
  async record(
    tool: CallRecord['tool'],
    given: unknown,
    dispatch: (recorded: Recorded) => Promise<object>,
  ): Promise<object> {
    // The journal ends before the browser and tor do, and nothing may be done that it would lack.
    if (this.#closing) throw new ToolError('shutting_down', 'The server is shutting down.');
    const call = new CallRecord(tool, given, this.#mask);
    this.#unwritten.add(call);
    this.#timer ??= setInterval(() => {
      // A running call looks for files itself when it ends, so that a download's line follows the click that began it.
      if (this.#unwritten.size === 0) void this.#lookForFiles();
    }, DOWNLOAD_CHECK_MS).unref();
    const finishing = async (work: Promise<object>): Promise<object> => {
      await this.#finish(call, await work.then((result) => ({ result }), toFailure));
      return work;
    };
    return finishing(
      dispatch((args, handle) => {
        call.args = args;
        return finishing(this.#running.run(call, handle));
      }),
    );
  }

  /** The running call may be about to write or delete this file. */
  watch(path: string): void {
    const call = this.#running.getStore();
    if (call && !this.#unwritten.has(call)) this.#savedLate.add(path);
    else call?.watch(path);
  }

  /** The running call has deleted this folder with all that was in it. */
  deletedFolder(path: string): void {
    this.#running.getStore()?.deletedFolders.push(path);
  }

  /** The running call is about to enter this text in a field. */
  typed(text: string, isPassword: boolean): void {
    this.#running.getStore()?.typed(text, isPassword);
  }

  /**
   * Notes a URL that the running call loaded, or tried to, outside the current tab. Its reply may have no room for it.
   */
  loaded({ url, final_url, title, status, code }: LoadedPage): void {
    this.#running.getStore()?.pages.push({ url, final_url, title, status, code });
  }

  /** Call it once the collection holds the page, since a file that is named here must stay. It never rejects. */
  collected({ collection, page, saved }: Collected): Promise<void> {
    return this.#inTurn(async () => {
      const [pages, files] = [[this.#mask.page(page)], await this.#sums(saved)];
      this.#append({ kind: 'collected', time: now(), collection: this.#mask.name(collection), pages, files });
    });
  }

  /** A crawl is about to move or remove this finished download. */
  taking(path: string): void {
    this.#downloaded = this.#downloaded.filter((download) => download.path !== path);
    if (this.#listedDownloads.delete(path)) this.#append({ kind: 'taken', time: now(), path: this.#nameOf(path) });
  }

  /** Pages are about to be added to this archive, which has no steady hash until the returned function is called. */
  growing(path: string): () => Promise<void> {
    const call = this.#running.getStore();
    this.#growing.push(path);
    this.#append({ kind: 'growing', time: now(), path: this.#nameOf(path) });
    return () => {
      this.#growing.splice(this.#growing.indexOf(path), 1);
      if (!call?.isWatching(path)) this.#savedLate.add(path);
      return this.#lookForFiles();
    };
  }

  /** `stop` ends work that runs outside any call, so that the journal lacks nothing that it has saved. */
  beforeClose(stop: () => Promise<void>): void {
    this.#stops.push(stop);
  }

  /** Never rejects, so that the rest of a shutdown goes ahead. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close().catch((error: unknown) => {
      this.session.log.error(`The journal could not be closed (${codeOf(error) ?? messageOf(error)})`);
    }));
  }

  async #close(): Promise<void> {
    clearInterval(this.#timer);
    const stopping = Promise.all(this.#stops.map((stop) => stop()));
    await withTimeout(stopping, BROWSER_PATIENCE_MS, () => new Error()).catch(() => undefined);
    if (this.#timer) await this.#lookForFiles();
    for (const call of this.#unwritten) this.#append(call.line());
    this.#closed = true;
    const hash = this.#chain.end();
    if (hash) this.session.log.info({ hash }, 'The journal is closed');
  }

  async #finish(call: CallRecord, outcome: Outcome): Promise<void> {
    if (!this.#unwritten.has(call)) return;
    const onPage = call.args && call.tool.name.startsWith('browser_') && !BESIDE_THE_TAB.test(call.tool.name);
    // A call with `in` reads saved files, wherever the tab is.
    const page = onPage && call.args?.in === undefined ? await this.#askBrowser(currentPageOf) : undefined;
    const line = call.line(outcome, page);
    const { saved, deleted } = call.changedFiles();
    const files = await this.#sums(saved);
    this.#unwritten.delete(call);
    this.#append({
      ...line,
      ...(files.length > 0 && { files }),
      ...(deleted.length > 0 && { deleted: deleted.map((path) => this.#nameOf(path)) }),
    });
    await this.#lookForFiles();
  }

  #lookForFiles(): Promise<void> {
    return this.#inTurn(() => this.#recordFiles());
  }

  #inTurn(write: () => Promise<void>): Promise<void> {
    return (this.#writing = this.#writing.then(write).catch((error: unknown) => this.#warn(error)));
  }

  async #recordFiles(): Promise<void> {
    const downloaded = new Set(this.#downloaded);
    // A `download` line does not explain a changed file, so a download that replaced one also needs a `late` line.
    for (const { path, replaced } of downloaded) if (replaced) this.#savedLate.add(path);
    const savedLate = [...this.#savedLate].filter(stampOf);
    this.#savedLate.clear();
    const late = await this.#sums(savedLate);
    if (late.length > 0) this.#append({ kind: 'late', time: now(), files: late });

    // A crawl may have taken some of them during the hashing.
    const remaining = this.#downloaded.filter((download) => downloaded.has(download));
    this.#downloaded = this.#downloaded.filter((download) => !downloaded.has(download));
    for (const { path, url, bytes, sha256 } of remaining) {
      // A download that was moved at once is on the line of the call that moved it.
      if (!stampOf(path)) continue;
      const files = [{ path: this.#nameOf(path), bytes, sha256 }];
      this.#listedDownloads.add(path);
      this.#append({ kind: 'download', time: now(), url: this.#mask.text(url), files });
    }
  }

  async #sums(paths: string[]): Promise<FileSum[]> {
    const sums = new Map<string, FileSum>();
    const isSteady = (path: string): boolean => !this.#growing.includes(path);
    for (const path of paths.filter(isSteady)) {
      try {
        sums.set(path, { path: this.#nameOf(path), ...(await hashFile(path)) });
      } catch (error) {
        // The next call may have moved or deleted the file already.
        if (codeOf(error) !== 'ENOENT') this.#warn(error);
      }
    }
    return [...sums].flatMap(([path, sum]) => (isSteady(path) ? sum : []));
  }

  #nameOf(path: string, from = this.session.paths.outputDir): string {
    return this.#mask.name(relative(from, path).split(sep).join('/'));
  }

  async #askBrowser<T>(ask: (browser: Browser) => Promise<T>): Promise<T | undefined> {
    const browser = this.session.runningBrowser;
    return browser && withTimeout(ask(browser), BROWSER_PATIENCE_MS, () => new Error()).catch(() => undefined);
  }

  #append(line: Line): void {
    try {
      if (!this.#closed) this.#chain.append(line);
    } catch (error) {
      this.#warn(error);
    }
  }

  #warn(error: unknown): void {
    const cause = codeOf(error) ?? messageOf(error);
    this.session.notice(`The journal could not be written (${cause}), so it lacks this call or a file. Tell the user.`);
  }
}

function now(): string {
  return new Date().toISOString();
}

function toFailure(error: unknown): Outcome {
  return { error };
}

async function currentPageOf({ tabs, chrome }: Browser): Promise<{ url: string; title: string } | undefined> {
  return (tabs.current && (await chrome('contextState', tabs.current.id))) ?? undefined;
}

function prepareFolder(folder: string, outputDir: string): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    const real = realpathSync.native(folder);
    const route = relative(real, outputDir);
    if (route.split(sep)[0] === '..' || isAbsolute(route)) return real;
    throw new Error('it must not be or contain the output folder, since tools cannot reach into it.');
  } catch (error) {
    throw new UsageError(`--journal: ${messageOf(error)}`);
  }
}
