import type { Pause } from '../../../collection/collection.js';
import type { Address } from '../../../collection/frontier.js';
import { addressKey } from '../../../collection/links/address.js';
import { LinkRules } from '../../../collection/links/link-rules.js';
import { codeOf, messageOf } from '../../../common/errors.js';
import { clip } from '../../../common/text.js';
import type { DownloadRecord } from '../../../session/downloads/record.js';
import type { KeptFile } from '../../shared/page-keeper.js';
import { dropDownload, finishDownload } from './downloading.js';
import type { Fetched } from './fetching.js';
import { type Meaning, meaningOf } from './meaning.js';
import type { RunContext } from './run-context.js';
import { SiteHealth } from './site-health.js';
import { storeFile } from './store-file.js';
import { storePage } from './store-page.js';
import { addLinks, storeGone } from './storing.js';

const BROKEN = { code: 'connection_failed', error: 'The connection broke before the whole page had come.' };
const NO_LOGIN = '. The earlier login was not seen this time, so the page may only be hidden from visitors.';

export interface OutcomeSetting {
  pause: (pause: Pause) => void;
  isLoading: (id: number) => boolean;
}

/** Records what each load has brought: a page, a file, another address, a failure or a pause. */
export class Outcomes {
  readonly #health = new Map<string, SiteHealth>();

  constructor(
    private readonly run: RunContext,
    private readonly setting: OutcomeSetting,
  ) {}

  async ofLoad(address: Address, asked: URL, fetched: Fetched): Promise<void> {
    const { run } = this;
    const { outcome, answer, refused } = fetched;
    const health = this.#healthOf(address);
    if (answer) health.answered(answer);
    const begun = 'facts' in outcome ? (outcome.facts.downloads ?? []) : [];
    const records = begun.flatMap(({ name }) => run.session.downloads.withName(name) ?? []);
    const file = 'content' in outcome ? undefined : records.pop();
    await Promise.all(records.map((record) => dropDownload(run, record)));
    if (file) return this.ofDownload(address, file, fetched);
    const meaning = meaningOf(fetched, asked, health.wasLoggedIn);
    // A download or a redirect that a page starts by itself is only a link, which has to pass the rules.
    const hrefs = [refused ?? [], records.map(({ link }) => link.url)].flat();
    if (meaning.kind === 'page')
      meaning.page.links = [...meaning.page.links, ...hrefs.map((href) => ({ href, text: '' }))];
    await this.#record(address, meaning, fetched);
  }

  async ofDownload(address: Address, begun: DownloadRecord, fetched?: Fetched): Promise<void> {
    const { run } = this;
    const end = await finishDownload(run, address, begun);
    if ('leftOut' in end) run.collection.frontier.leaveOut(address, end.leftOut);
    else if ('failure' in end) this.#healthOf(address).failed(address, end.failure);
    else if (!this.#claim(address, new URL((begun.final ?? begun.link).url))) await dropDownload(run, begun);
    else {
      const download = run.keep && run.session.downloads.named(begun.name);
      if (download) await this.#archive(address, fetched, { download });
      await storeFile(run, address, begun);
    }
  }

  async #record(address: Address, meaning: Meaning, fetched: Fetched): Promise<void> {
    const { run } = this;
    const health = this.#healthOf(address);
    switch (meaning.kind) {
      case 'page':
        if (meaning.showsLogin) health.loggedIn();
        // The second time, half a page is better than none.
        if (meaning.isBroken && address.tries === 0) health.failed(address, BROKEN);
        else if (this.#claim(address, meaning.page.url)) {
          await this.#archive(address, fetched);
          await storePage(run, address, meaning.page);
        }
        return;
      case 'shown_file':
        // The browser keeps no bytes of what it shows, so the file is asked for a second time.
        if ([meaning.url, new URL(address.url)].some((url) => run.rules.wantsFile(url, fetched.answer?.contentType)))
          await this.ofDownload(address, run.session.downloads.begin(meaning.url.href, {}), fetched);
        else run.collection.frontier.leaveOut(address, 'media');
        return;
      case 'other_site':
        this.#ledOffSite(address, meaning.url);
        return;
      case 'obstacle':
        health.obstructed(address, meaning.obstacle);
        return;
      case 'missing': {
        health.succeeded();
        const doubt = health.lacksEarlierLogin ? NO_LOGIN : '';
        storeGone(run, address, meaning.failure, `status ${meaning.failure.status}${doubt}`);
        return;
      }
      case 'failure':
        health.failed(address, meaning.failure);
    }
  }

  #ledOffSite(address: Address, url: URL): void {
    const { run } = this;
    const { href } = url;
    const error = `It leads to another site, which is entered only if it is in urls: ${clip(href, 200)}`;
    addLinks(run, address, new URL(address.url), [{ href, text: '' }]);
    storeGone(run, address, address.depth === 0 ? { code: 'other_site', error } : undefined, `now leads to ${href}`);
    run.collection.frontier.noteTarget(address, run.session.redactor.text(addressKey(url)));
  }

  /** Whether what came from `url` belongs to this address. It does not if the address led to a page that has its own. */
  #claim(address: Address, url: URL): boolean {
    const { run } = this;
    const { frontier } = run.collection;
    const [href, key] = run.session.redactor.value([url.href, addressKey(url)] as const);
    const health = this.#healthOf(address);
    const other = key === address.key ? undefined : frontier.withKey(key);
    if (other && this.#isSpokenFor(other, address)) {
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

  #isSpokenFor(target: Address, { id }: Address): boolean {
    if (target.reason === 'alias') return target.found_on !== id;
    return target.version !== null || this.setting.isLoading(target.id);
  }

  /** A page that the archive does not get is still collected, and counted. */
  async #archive({ url }: Address, fetched: Fetched | undefined, file?: KeptFile): Promise<void> {
    const { keep, collection, wait, session } = this.run;
    if (!keep) return;
    let error = 'Its download went on after a pause, and its first answer was not recorded.';
    try {
      if (fetched) {
        await keep(fetched.tab(), file);
        return;
      }
    } catch (fault) {
      wait.signal.throwIfAborted();
      if (codeOf(fault) === 'disk_full') throw fault;
      error = session.redactor.text(messageOf(fault));
    }
    const { count = 0, first = { url, error } } = collection.get('not_archived') ?? {};
    collection.set('not_archived', { count: count + 1, first });
  }

  #healthOf({ host }: Address): SiteHealth {
    const health = this.#health.get(host) ?? new SiteHealth(this.run, host, this.setting.pause);
    this.#health.set(host, health);
    return health;
  }
}
