// Checks what a call asks of a crawl, and writes it into the collection's plan.
import { isDeepStrictEqual } from 'node:util';
import type { Collection, Plan } from '../../../collection/collection.js';
import { LinkRules } from '../../../collection/links/link-rules.js';
import { invalidArgument, ToolError } from '../../../common/errors.js';
import { clip, withoutLogin } from '../../../common/text.js';
import { pathRefusal } from '../../../policy/path-names.js';
import { isWithin } from '../../../policy/paths.js';
import { isWebUrl } from '../../../policy/urls.js';
import type { Session } from '../../../session/session.js';
import type { ToolContext } from '../../define.js';
import { permittedUrl } from '../../shared/opening.js';
import { PageKeeper } from '../../shared/page-keeper.js';

const DEFAULTS: Plan = {
  starts: [],
  follow: 'below',
  include: [],
  exclude: [],
  max_pages: 200,
  max_bytes: 1e9,
  ignore_robots: false,
};

export type PlanChanges = Partial<Omit<Plan, 'starts'>> & { urls?: string[] };

/** A call's wishes, checked before anything is stored or loaded. */
export interface CrawlRequest {
  /** As they were given, with any login or secret. */
  starts: URL[];
  changes: Partial<Plan>;
}

export async function requestOf(
  context: ToolContext,
  folder: string,
  { urls = [], ...changes }: PlanChanges,
): Promise<CrawlRequest> {
  const starts = await Promise.all(urls.map((typed) => permittedUrl(context, typed)));
  const other = starts.find((url) => !isWebUrl(url));
  if (other) {
    const advice = 'browser_search reads a local file or folder as it is.';
    throw new ToolError('url_not_allowed', `Only http(s) URLs can be crawled, not ${clip(other.href, 80)}. ${advice}`);
  }
  if (changes.archive !== undefined) {
    if (!context.session.part(PageKeeper).open)
      throw invalidArgument('archive needs a server that was started with --caps archive. Nothing was loaded.');
    const { paths, files } = context.session;
    const name = changes.archive.replace(/(\.wacz)?$/i, '.wacz');
    if (isWithin(paths.resolveSaved(name), folder))
      throw pathRefusal(name, 'an archive must lie outside its collection.');
    files.prepare(name);
  }
  // It refuses a bad pattern.
  new LinkRules({ ...DEFAULTS, ...changes });
  return { starts, changes };
}

/** Returns whether there is anything new to do. */
export function applyRequest(
  { redactor }: Session,
  collection: Collection,
  { starts, changes }: CrawlRequest,
  beginsRound: boolean,
): boolean {
  const { frontier } = collection;
  const mask = (text: string): string => redactor.text(text);
  const bare = starts.map(({ href }) => new URL(withoutLogin(href)));
  const before = collection.get('plan');
  const allStarts = new Set([...(before?.starts ?? []), ...bare.map(({ href }) => mask(href))]);
  const plan = { ...DEFAULTS, ...before, ...redactor.value(changes), starts: [...allStarts] };
  if (plan.starts.length === 0) throw invalidArgument('This collection has no start yet. Give urls.');
  const isChanged = !isDeepStrictEqual(plan, before);
  if (beginsRound) {
    collection.set('round', collection.round + 1);
    collection.set('not_archived', undefined);
    frontier.beginRound();
  }
  const queued = bare.filter((url) => frontier.addStart(url, { mask }));
  if (isChanged) {
    collection.set('plan', plan);
    frontier.judgeAgain(new LinkRules(plan));
  }
  const hasNews = isChanged || beginsRound || queued.length > 0;
  if (hasNews) collection.set('end', undefined);
  return hasNews;
}
