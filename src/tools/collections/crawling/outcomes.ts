import type { Address } from '../../../collection/frontier.js';
import { addressKey } from '../../../collection/links/address.js';
import { LinkRules } from '../../../collection/links/link-rules.js';
import { obstacleOf, type SeenPage, showsLogin } from '../../../collection/manners/obstacles.js';
import { codeOf } from '../../../common/errors.js';
import { clip } from '../../../common/text.js';
import type { DownloadRecord } from '../../../session/downloads/record.js';
import { failureOf, type LoadFacts, type LoadFailure } from '../../scheduler/visit.js';
import type { KeptFile } from '../../shared/page-keeper.js';
import type { CollectorSetting } from './collector.js';
import { dropDownload, finishDownload } from './downloading.js';
import type { Fetched, ShownPage } from './fetching.js';
import type { RunContext } from './run-context.js';
import { type Obstacle, SiteHealth } from './site-health.js';
import { addLinks, storeFile, storeGone, storePage } from './storing.js';

const NOTHING_SHOWN: ShownPage = { text: '', links: [], hasPasswordField: false, hasCaptcha: false, lacks: [] };

/** Decides what each load means for its address: a page, a file, another address, a failure or a pause. */
export class Outcomes {
  readonly #health = new Map<string, SiteHealth>();

  constructor(
    private readonly run: RunContext,
    private readonly setting: Pick<CollectorSetting, 'pause' | 'isLoading'>,
  ) {}

  async ofLoad(address: Address, asked: URL, fetched: Fetched): Promise<void> {
    const { outcome, answer, refused } = fetched;
    const health = this.#healthOf(address);
    health.wasLoggedIn ??= answer?.sentLogin;
    const facts = 'facts' in outcome ? outcome.facts : undefined;
    const content = 'content' in outcome ? outcome.content : undefined;
    const shown = typeof content === 'object' ? content : NOTHING_SHOWN;
    const status = answer?.status ?? facts?.status;
    const url = URL.parse((content ? undefined : refused) ?? facts?.final_url ?? '') ?? asked;
    const records = (facts?.downloads ?? []).flatMap(({ name }) => this.run.session.downloads.withName(name) ?? []);
    const file = content === undefined ? records.pop() : undefined;
    // A download that a page starts by itself is only a link, which has to pass the rules.
    await Promise.all(records.map((record) => dropDownload(this.run, record)));
    const led = [refused, ...records.map(({ link }) => link.url)].flatMap((href) => (href ? { href, text: '' } : []));
    if (file) return this.ofDownload(address, file, fetched);

    const seen = { ...shown, asked, url, status, title: facts?.title ?? '' };
    const obstacle = obstacleIn(fetched, seen, health.wasLoggedIn ?? false);
    if (obstacle) return health.obstructed(address, obstacle);
    if (refused && !content) return this.#ledOffSite(address, asked, refused);
    if (status === 404 || status === 410) {
      health.succeeded();
      return storeGone(this.run, address, { ...httpError(status), code: 'not_found' }, `status ${status}`);
    }
    if (status !== undefined && status >= 400) return health.failed(address, httpError(status));
    if (!('kind' in outcome)) return health.failed(address, withoutCallAdvice(outcome));
    if (!content) return health.failed(address, { code: 'no_page', error: 'The site answered with no page.' });
    if (content === 'file') return this.#ofShownFile(address, url, fetched);
    if (showsLogin(seen)) health.wasLoggedIn = true;
    await this.#ofPage(address, url, outcome.facts, { ...content, links: [...content.links, ...led] }, fetched);
  }

  async ofDownload(address: Address, begun: DownloadRecord, fetched?: Fetched): Promise<void> {
    const { run } = this;
    const end = await finishDownload(run, address, begun);
    if ('leftOut' in end) return run.collection.frontier.leaveOut(address, end.leftOut);
    if ('failure' in end) return this.#healthOf(address).failed(address, end.failure);
    const { record } = end;
    const url = new URL((record.final ?? record.link).url);
    if (!this.#claim(address, url)) return dropDownload(run, record);
    const download = run.keep && run.session.downloads.named(record.name);
    if (download) await this.#archive(address, fetched, { download });
    await storeFile(run, address, record);
  }

  async #ofPage(address: Address, url: URL, facts: LoadFacts, shown: ShownPage, fetched: Fetched): Promise<void> {
    const { status, title = '', incomplete, gate } = facts;
    // The second time, half a page is better than none.
    if (incomplete && address.tries === 0)
      return this.#healthOf(address).failed(address, { code: 'incomplete', error: incomplete });
    if (!this.#claim(address, url)) return;
    const doubts = [
      incomplete && 'The connection broke before the whole page had come.',
      gate && "This may be a queue or a check of the browser, and not the site's content.",
    ];
    const lacks = [...shown.lacks, ...doubts.flatMap((each) => each ?? [])];
    await this.#archive(address, fetched);
    await storePage(this.run, address, { ...shown, lacks, url, status, title });
  }

  /** The browser keeps no bytes of what it shows, so the file is asked for a second time. */
  #ofShownFile(address: Address, url: URL, fetched: Fetched): Promise<void> | void {
    const { rules, session, collection } = this.run;
    const isWanted = [url, new URL(address.url)].some((each) => rules.wantsFile(each, fetched.answer?.contentType));
    if (!isWanted) return collection.frontier.leaveOut(address, 'media');
    return this.ofDownload(address, session.downloads.begin(url.href, {}), fetched);
  }

  #ledOffSite(address: Address, asked: URL, target: string): void {
    const { run } = this;
    const error = `It leads to another site, which is entered only if it is in urls: ${clip(target, 200)}`;
    run.collection.atomically(() => addLinks(run, address, asked, [{ href: target, text: '' }]));
    if (address.depth > 0 && address.version === null) run.collection.frontier.settle(address, 'redirected');
    else storeGone(run, address, { code: 'other_site', error }, `now leads to ${target}`);
  }

  /** Whether what came from `url` belongs to this address. It does not if the address led to a page that has its own. */
  #claim(address: Address, url: URL): boolean {
    const { run } = this;
    const { frontier } = run.collection;
    const [href, key] = [url.href, addressKey(url)].map((text) => run.session.redactor.text(text)) as [string, string];
    const health = this.#healthOf(address);
    const other = key === address.key ? undefined : frontier.withKey(key);
    const isTaken =
      other &&
      (other.reason === 'alias'
        ? other.found_on !== address.id
        : other.version !== null || this.setting.isLoading(other.id));
    if (isTaken) {
      storeGone(run, address, undefined, `now leads to ${href}`);
      // Some sites answer a lost login by sending every address to their front page.
      if (other.depth === 0) health.refused(address, 'login');
      return false;
    }
    health.succeeded();
    if (key === address.key) return true;
    frontier.addAlias(address, key, href);
    if (address.depth === 0 && !run.plan.starts.includes(href)) {
      run.plan = { ...run.plan, starts: [...run.plan.starts, href] };
      run.rules = new LinkRules(run.plan);
      run.collection.set('plan', run.plan);
    }
    return true;
  }

  /** A page that the archive does not get is still collected, and counted. */
  async #archive({ url }: Address, fetched: Fetched | undefined, file?: KeptFile): Promise<void> {
    const { keep, collection, wait, session } = this.run;
    if (!keep) return;
    let error = 'Its download went on after a pause, and its first answer was not recorded.';
    try {
      if (fetched) return void (await keep(fetched.page, file));
    } catch (fault) {
      wait.signal.throwIfAborted();
      if (codeOf(fault) === 'disk_full') throw fault;
      error = session.redactor.text(failureOf(fault).error);
    }
    const { count = 0, first = { url, error } } = collection.get('not_archived') ?? {};
    collection.set('not_archived', { count: count + 1, first });
  }

  #healthOf({ host }: Address): SiteHealth {
    const health = this.#health.get(host) ?? new SiteHealth(this.run.collection.frontier, this.setting.pause);
    this.#health.set(host, health);
    return health;
  }
}

function obstacleIn({ outcome }: Fetched, seen: SeenPage, wasLoggedIn: boolean): Obstacle | undefined {
  // These ask for patience, which the pace has.
  const isBusy = seen.status === 429 || seen.status === 503;
  const obstacle = obstacleOf(seen, { wasLoggedIn });
  if (obstacle && !(isBusy && obstacle === 'blocked')) return obstacle;
  if (!('kind' in outcome)) return undefined;
  return outcome.kind === 'gate' || (outcome.facts.blocked && seen.status !== 429) ? 'blocked' : undefined;
}

function httpError(status: number): LoadFailure {
  return { code: 'http_error', error: `The site answered with status ${status}.`, status };
}

function withoutCallAdvice(failure: LoadFailure): LoadFailure {
  return failure.unfinished ? { code: 'timeout', error: 'It did not come in time.' } : failure;
}
