import { readFile } from 'node:fs/promises';
import { Robots } from '../../../collection/manners/robots.js';
import { ToolError } from '../../../common/errors.js';
import { abortable } from '../../../support/wait.js';
import { dropDownload } from './downloading.js';
import type { Fetched } from './fetching.js';
import type { RunContext } from './run-context.js';

/** RFC 9309 has both: how long a copy may be used, and how much of the file must be read. */
const KEPT_MS = 24 * 3600_000;
const MOST_BYTES = 512 * 1024;
const MOST_TRIES = 3;
const DOWNLOAD_MS = 120_000;

export type Fetch = <T>(url: URL, use: (fetched: Fetched) => Promise<T>) => Promise<T>;

/** The robots.txt of each origin, loaded once for a round. */
export class RobotsFiles {
  readonly #known = new Map<string, Promise<Robots>>();

  constructor(
    private readonly run: RunContext,
    private readonly fetch: Fetch,
  ) {}

  /** Throws `robots_unreadable` if the site fails to answer, which RFC 9309 counts as forbidding everything. */
  of({ origin }: URL): Promise<Robots> {
    const robots = this.#known.get(origin) ?? this.#textOf(origin).then((text) => new Robots(origin, text));
    this.#known.set(origin, robots);
    robots.catch(() => this.#known.delete(origin));
    return robots;
  }

  async #textOf(origin: string): Promise<string> {
    const { collection, round, session } = this.run;
    const stored = collection.get(`robots ${origin}`);
    if (stored?.round === round && Date.now() - stored.at < KEPT_MS) return stored.text;
    for (let tries = 1; ; tries++) {
      const found = await this.fetch(new URL('/robots.txt', origin), (fetched) => this.#read(fetched));
      if (typeof found === 'string') {
        const text = session.redactor.text(found).slice(0, MOST_BYTES);
        collection.set(`robots ${origin}`, { text, round, at: Date.now() });
        return text;
      }
      if (tries === MOST_TRIES) throw new ToolError('robots_unreadable', found.error);
    }
  }

  async #read({ outcome, answer, refused }: Fetched): Promise<string | { error: string }> {
    const { status = 0 } = answer ?? {};
    if (status >= 500 || status === 429) return { error: `The site answered with status ${status}.` };
    if (status >= 400 || refused) return '';
    if (!('kind' in outcome)) return /^(redirect_loop|https_only|certificate_error)$/.test(outcome.code) ? '' : outcome;
    if (outcome.kind === 'page') return outcome.content === 'file' ? '' : outcome.content.text;
    const { downloads } = this.run.session;
    const record = outcome.facts.downloads?.map(({ name }) => downloads.withName(name)).at(-1);
    if (!record) return '';
    try {
      const ended = downloads.ended(record) ?? Promise.resolve();
      const late = new Promise((resolve) => setTimeout(resolve, DOWNLOAD_MS).unref());
      if ((record.total ?? 0) <= 10 * MOST_BYTES) await abortable(Promise.race([ended, late]), this.run.wait.signal);
      if (record.state !== 'complete') return { error: 'Its download did not end.' };
      return await readFile(downloads.places.fileOf(record), 'utf8');
    } finally {
      await dropDownload(this.run, record);
    }
  }
}
