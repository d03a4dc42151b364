import type { Address } from '../../../collection/frontier.js';
import { addressKey } from '../../../collection/links/address.js';
import type { Pace } from '../../../collection/manners/pace.js';
import { codeOf, messageOf, ToolError } from '../../../common/errors.js';
import { withoutLogin } from '../../../common/text.js';
import { isWebUrl } from '../../../policy/urls.js';
import { sleep } from '../../../support/wait.js';
import { siteOf } from '../../../tor/sites.js';
import type { HiddenLoad } from '../../scheduler/hidden-load.js';
import { Scheduler } from '../../scheduler/scheduler.js';
import { failureOf } from '../../scheduler/visit.js';
import { permittedUrl } from '../../shared/opening.js';
import { resumeDownload, withDownloadNoted } from './downloading.js';
import { fetchAddress, type Fetched } from './fetching.js';
import { Outcomes, type OutcomeSetting } from './outcomes.js';
import { pauseFor } from './pauses.js';
import { RobotsFiles } from './robots-files.js';
import type { RunContext } from './run-context.js';

/** Among the loads of all tools. */
const WIDTH = 8;
/** A shorter rest is over before a new server could have started. */
const REMEMBERED_REST_MS = 2000;
/** A load that would have to wait longer gives up its turn, and goes back to the queue. */
const LONGEST_WAIT_IN_TURN_MS = 90_000;
const RESTING = new Error('The site has asked for a rest.');
const SECRET_NOT_STORED = 'Its URL holds a secret, which was not stored. Give it in urls again.';

export interface CollectorSetting extends OutcomeSetting {
  paceOf: (host: string) => Pace;
}

/** Takes one address from the queue to its outcome, as a good guest of its site. */
export class Collector {
  readonly #outcomes: Outcomes;
  readonly #robots: RobotsFiles;
  /** The starts as they were given, with the login or secret that the store does not have, by their key there. */
  readonly #given = new Map<string, URL>();
  /** For each host whose robots.txt has a Crawl-delay. */
  readonly #delays = new Map<string, { milliseconds: number; until: number }>();

  constructor(
    private readonly run: RunContext,
    private readonly setting: CollectorSetting,
  ) {
    this.#outcomes = new Outcomes(run, setting);
    this.#robots = new RobotsFiles(run, (url, use) => this.#fetch(url, false, use));
  }

  addStarts(starts: URL[]): void {
    for (const url of starts)
      this.#given.set(this.run.session.redactor.text(addressKey(new URL(withoutLogin(url.href)))), url);
  }

  widthOf(host: string): number {
    return this.#delays.has(host) ? 1 : this.setting.paceOf(host).width;
  }

  notBefore(host: string): number {
    const asked = this.run.collection.get(`rest ${host}`) ?? 0;
    return Math.max(this.setting.paceOf(host).notBefore, asked, this.#delays.get(host)?.until ?? 0);
  }

  /** Rejects only on a fault that would hit every address. */
  async collect(address: Address): Promise<void> {
    await this.#collect(address).catch((error: unknown) => {
      if (error !== RESTING) throw error;
    });
  }

  async #collect(address: Address): Promise<void> {
    const { run } = this;
    const url = await this.#permitted(address);
    if (!url || !(await this.#robotsAllow(address, url))) return;
    const resumed = await resumeDownload(run, address);
    if (resumed) return this.#outcomes.ofDownload(address, resumed);
    // The pager of a start is known, so that `follow` can later become `next` without a second load.
    const findsPager = run.plan.follow === 'next' || address.depth === 0;
    await withDownloadNoted(run, address, url, () =>
      this.#fetch(url, findsPager, (fetched) => this.#outcomes.ofLoad(address, url, fetched)),
    );
  }

  /** The store may have come from someone else, or from a server with other guards. */
  async #permitted(address: Address): Promise<URL | undefined> {
    const { frontier } = this.run.collection;
    const given = this.#given.get(address.key);
    if (given) return given;
    try {
      if (address.is_masked) throw new ToolError('secret_in_url', SECRET_NOT_STORED);
      const url = await permittedUrl(this.run, address.url);
      if (!isWebUrl(url)) throw new ToolError('url_not_allowed', 'Only http(s) URLs can be crawled.');
      return url;
    } catch (error) {
      const { code, error: message } = failureOf(error);
      frontier.settle(address, 'failed', code, message);
      return undefined;
    }
  }

  async #robotsAllow(address: Address, url: URL): Promise<boolean> {
    if (address.depth === 0 || this.run.plan.ignore_robots) return true;
    try {
      const robots = await this.#robots.of(url);
      if (robots.delayMs > 0 && !this.#delays.has(url.host))
        this.#delays.set(url.host, { milliseconds: robots.delayMs, until: 0 });
      if (robots.allows(url)) return true;
      this.run.collection.frontier.leaveOut(address, 'robots');
    } catch (error) {
      if (codeOf(error) !== 'robots_unreadable') throw error;
      this.setting.pause(pauseFor('robots_unreadable', `${url.origin}/robots.txt`, messageOf(error)));
    }
    return false;
  }

  async #fetch<T>(url: URL, findsPager: boolean, use: (fetched: Fetched) => Promise<T>): Promise<T> {
    const { run } = this;
    const { host, hostname } = url;
    let load: HiddenLoad | undefined;
    const isAnswered = (): boolean => load?.isAnswered() ?? false;
    const turn = { site: await siteOf(hostname), width: WIDTH, siteWidth: this.widthOf(host), isAnswered };
    return run.session.part(Scheduler).turns.take(turn, run.wait.signal, async () => {
      // The site may have asked for a rest while this load waited for its turn.
      for (let rest; (rest = this.notBefore(host) - Date.now()) > 0;) {
        if (rest > LONGEST_WAIT_IN_TURN_MS) throw RESTING;
        await sleep(rest, run.wait.signal);
      }
      return fetchAddress(run, { url, findsPager, onTab: (hidden) => (load = hidden) }, (fetched) => {
        this.#keepPace(host, fetched);
        return use(fetched);
      });
    });
  }

  #keepPace(host: string, { answer }: Fetched): void {
    const [pace, delay, now] = [this.setting.paceOf(host), this.#delays.get(host), Date.now()];
    if (answer) pace.answered(answer, now);
    else pace.failed(now);
    if (delay) delay.until = now + delay.milliseconds;
    if (pace.notBefore > now + REMEMBERED_REST_MS) this.run.collection.set(`rest ${host}`, pace.notBefore);
  }
}
