import type { Collection, Pause } from '../../../collection/collection.js';
import { explained } from '../../../collection/database.js';
import type { Address } from '../../../collection/frontier.js';
import { LinkRules } from '../../../collection/links/link-rules.js';
import type { Pace } from '../../../collection/manners/pace.js';
import { messageOf, ToolError } from '../../../common/errors.js';
import type { Session } from '../../../session/session.js';
import { firstAbort } from '../../../support/processes/signals.js';
import { PageKeeper } from '../../shared/page-keeper.js';
import { OpenCollections } from '../open-collections.js';
import { Collector } from './collector.js';
import { CrawlTabs } from './crawl-tabs.js';
import { dropSpentDownloads } from './downloading.js';
import { readFiles } from './file-reading.js';
import { pauseAfter, pauseFor } from './pauses.js';
import type { RunContext } from './run-context.js';
import { prepareFolders } from './storing.js';

/** The most loads of one crawl, over all of its sites. */
const WIDTH = 8;
/** At a pause, the pages that are under way get this long to arrive, so that they need not be loaded twice. */
const GRACE_MS = 5000;
/** A site that asks for a longer rest pauses the crawl. */
const LONGEST_REST_MS = 10 * 60_000;

export interface CrawlSetting {
  /** As the call gave them, with any login or secret. */
  starts: URL[];
  identity: AbortSignal;
  paceOf: (host: string) => Pace;
  onEnd: () => void;
}

/** One run of a crawl, from its start or a pause until it is done or pauses again. It decides what is loaded when. */
export class Crawl {
  /** Never rejects. */
  readonly ended: Promise<void>;
  /** Why it has ended early, or is about to. */
  pausedBy: Pause | undefined;
  /** The time (epoch ms) until which it leaves its sites alone. */
  restingUntil: number | undefined;
  readonly #run: RunContext;
  readonly #collector: Collector;
  readonly #stopping = new AbortController();
  readonly #loading = new Map<Address, Promise<void>>();
  readonly #listeners = new Set<(message: string) => void>();
  #reading: Promise<void> | undefined;
  #wake = (): void => undefined;
  #loads = 0;
  #isOutOfWork = false;

  constructor(
    session: Session,
    collection: Collection,
    private readonly setting: CrawlSetting,
  ) {
    const plan = collection.get('plan');
    if (!plan) throw new Error('A crawl needs a plan.');
    const wait = { signal: firstAbort(this.#stopping.signal), deadline: Infinity, progress: this.#tell };
    const { round } = collection;
    const [rules, { bytes }] = [new LinkRules(plan), collection.versions.totals()];
    this.#run = {
      session,
      collection,
      wait,
      plan,
      round,
      rules,
      bytes,
      tabs: new CrawlTabs({ session, wait }, round > 1),
    };
    this.#collector = new Collector(this.#run, {
      paceOf: setting.paceOf,
      pause: (pause) => void this.pause(pause),
      isLoading: (id) => [...this.#loading.keys()].some((address) => address.id === id),
    });
    this.#collector.addStarts(setting.starts);
    this.ended = session
      .part(OpenCollections)
      .use(collection.folder, (_same, removed) => this.#carryOut(firstAbort(removed, setting.identity, wait.signal)))
      .catch((error: unknown) => session.log.error(`A crawl could not record its end: ${messageOf(error)}`))
      .finally(setting.onEnd);
  }

  /** `ended`, once the run takes no more work. */
  get ending(): Promise<void> | undefined {
    return this.pausedBy || this.#isOutOfWork ? this.ended : undefined;
  }

  /** Begins no more loads. */
  pause(pause: Pause): Promise<void> {
    this.pausedBy ??= pause;
    const timer = setTimeout(() => void this.abort(pause), GRACE_MS);
    this.#wake();
    return this.ended.finally(() => clearTimeout(timer));
  }

  /** Ends the loads that are under way, too. */
  abort(pause: Pause): Promise<void> {
    this.pausedBy ??= pause;
    this.#stopping.abort(new ToolError('cancelled', 'The crawl was paused.'));
    this.#wake();
    return this.ended;
  }

  planChanged(starts: URL[]): void {
    const run = this.#run;
    run.plan = run.collection.get('plan') ?? run.plan;
    run.rules = new LinkRules(run.plan);
    this.#collector.addStarts(starts);
    this.#wake();
  }

  /** Returns a function that stops listening. */
  onProgress(listener: (message: string) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  readonly #tell = (message: string): void => this.#listeners.forEach((listener) => listener(message));

  readonly #fail = (error: unknown): void => void this.abort(pauseAfter(explained(error, this.#run.collection.folder)));

  async #carryOut(outside: AbortSignal): Promise<void> {
    const run = this.#run;
    const { session, collection, plan } = run;
    if (outside.aborted) this.#fail(outside.reason);
    outside.addEventListener('abort', () => this.#fail(outside.reason));
    let archive: object | undefined;
    try {
      await prepareFolders(run);
      await dropSpentDownloads(run);
      const opened = await this.#openArchive(plan.archive);
      run.keep = opened?.keep;
      await this.#loop().catch(this.#fail);
      await Promise.all([...this.#loading.values(), this.#reading]);
      await run.tabs.close();
      archive = await opened?.summary();
    } catch (error) {
      this.#fail(error);
    }
    const pause = session.redactor.value(this.pausedBy);
    this.#stopping.abort(new ToolError('cancelled', 'The crawl has ended.'));
    this.pausedBy = pause;
    collection.set('end', { at: new Date().toISOString(), pause, archive });
  }

  #openArchive(name: string | undefined): ReturnType<NonNullable<PageKeeper['open']>> | undefined {
    if (name === undefined) return undefined;
    const { open } = this.#run.session.part(PageKeeper);
    if (open) return open(this.#run, name, { inVolumes: true });
    throw new ToolError('archive_off', 'This crawl keeps a web archive, which needs a server with --caps archive.');
  }

  async #loop(): Promise<void> {
    while (!this.pausedBy) {
      const woken = new Promise<void>((resolve) => (this.#wake = resolve));
      const nextAt = this.#beginLoads();
      this.#beginReading();
      const isIdle = this.#loading.size === 0;
      this.restingUntil = isIdle ? nextAt : undefined;
      this.#isOutOfWork = isIdle && !this.#reading && nextAt === undefined;
      if (this.#isOutOfWork) return;
      if (isIdle && nextAt !== undefined && nextAt - Date.now() > LONGEST_REST_MS) {
        const cause = `The site asks to be left alone until ${new Date(nextAt).toISOString()}.`;
        return void this.pause(pauseFor('rate_limited', undefined, cause));
      }
      const timer =
        nextAt === undefined ? undefined : setTimeout(this.#wake, Math.min(nextAt - Date.now(), LONGEST_REST_MS));
      await woken;
      clearTimeout(timer);
    }
  }

  /** Returns when the first site that is resting may be asked again. */
  #beginLoads(): number | undefined {
    const { collection, plan, round, bytes } = this.#run;
    let nextAt: number | undefined;
    for (const host of collection.frontier.hostsWaiting()) {
      while (this.#loading.size < WIDTH && bytes < plan.max_bytes) {
        const underWay = [...this.#loading.keys()];
        const ofHost = underWay.filter((each) => each.host === host).map(({ id }) => id);
        if (ofHost.length >= this.#collector.widthOf(host)) break;
        const uncounted = underWay.filter(({ was_loaded }) => !was_loaded);
        const fresh = uncounted.filter(({ new_in_round }) => new_in_round === round).length;
        const room = collection.room({ old: uncounted.length - fresh, new: fresh });
        const address = collection.frontier.next(host, ofHost, room);
        if (!address) break;
        const notBefore = this.#collector.notBefore(host);
        if (notBefore > Date.now()) {
          nextAt = Math.min(nextAt ?? Infinity, notBefore);
          break;
        }
        this.#load(address);
      }
    }
    if (bytes >= plan.max_bytes && this.#loading.size === 0) collection.frontier.leaveOutAll('max_bytes');
    return nextAt;
  }

  #load(address: Address): void {
    const loading = this.#collector
      .collect(address)
      .catch(this.#fail)
      .finally(() => {
        this.#loading.delete(address);
        this.#tell(`Addresses done: ${++this.#loads}`);
        this.#wake();
      });
    this.#loading.set(address, loading);
  }

  #beginReading(): void {
    if (this.#reading || !this.#run.collection.versions.nextToRead()) return;
    this.#reading = readFiles(
      this.#run,
      () => !this.pausedBy,
      () => this.#wake(),
    )
      .catch(this.#fail)
      .finally(() => {
        this.#reading = undefined;
        this.#wake();
      });
  }
}
