// One URL in a hidden tab, from the load to its result. What is read of the page is up to the caller.
import type { Navigation } from '../../browser/core/tab.js';
import { isBare, isCertainGate } from '../../browser/navigation/gates.js';
import type { Page } from '../../browser/page.js';
import { summarize } from '../../browser/page-access.js';
import { readOutlineStart } from '../../browser/reading/outline-start.js';
import type { Report } from '../../browser/watch/report.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { type Arrived, openIn, rejoin } from '../shared/opening.js';

export const LONGEST_TITLE = 200;
/** A page that is replaced while it is read gets this many readings. */
const MOST_READINGS = 3;
/**
 * The browser follows this many server redirects but sets no limit for scripts, so the same limit is applied to those.
 */
const MOST_REDIRECTS = 20;
/** Closing a tab loses its place in a site's queue, so a gate gets this long, or half of a longer call. */
const LEAST_GATE_PATIENCE_MS = 30_000;
const RESTLESS = 'The page keeps being replaced by another.';

/** What the load itself has shown. */
export interface LoadFacts extends Pick<
  Report,
  | 'status'
  | 'title'
  | 'loading'
  | 'incomplete'
  | 'waiting_for'
  | 'refresh'
  | 'gate'
  | 'blocked'
  | 'retried'
  | 'downloads'
  | 'dismissed_prompt'
> {
  final_url: string;
}

export interface LoadFailure {
  code: string;
  error: string;
  status?: number;
  /** The time ran out first, so this says nothing against the site. */
  unfinished?: true;
}

/** What a load came to. A download or an empty answer is `no_page`. */
export type Landing<Content> = { facts: LoadFacts } & (
  { kind: 'page'; content: Content } | { kind: 'gate' | 'no_page' }
);

export interface VisitRequest<Content, Result> {
  waitsAtGate: boolean;
  /** Reads the page. It is called again if the page is replaced meanwhile. */
  read(page: Page): Promise<Content>;
  /** Makes the result. It is called once, while the tab is still open. */
  conclude(landing: Landing<Content>): Promise<Result>;
}

export async function visit<Content, Result>(
  context: ToolContext,
  page: Page,
  url: URL,
  request: VisitRequest<Content, Result>,
): Promise<Result | LoadFailure> {
  const navigations = new Set<Navigation>();
  const looping = new AbortController();
  const stopCounting = page.tab.onChange(() => {
    const latest = navigationOf(page);
    if (latest && navigations.add(latest).size > MOST_REDIRECTS + 1)
      looping.abort(new ToolError('redirect_loop', 'The page redirects without end, by script or refresh.'));
  });
  try {
    const landing = await abortable(land(context, page, url, request), looping.signal);
    return await abortable(request.conclude(landing), looping.signal);
  } catch (error) {
    const { status, url: coming = url.href } = navigationOf(page) ?? {};
    const failure = failureOf(page.tab.lost ? withoutTabAdvice(page.tab.lost) : error);
    if (failure.code === 'page_changing') return { status, ...failure, error: RESTLESS };
    // The navigation that the time ran out on may have been replaced since.
    const ranOut = page.wait.signal.aborted || [...navigations].some(({ outlasted }) => outlasted);
    if (failure.code !== 'timeout' || !ranOut) return { status, ...failure };
    if (status !== undefined) return { status, ...unfinished('the page could be read') };
    if ([...navigations].some((each) => each.status !== undefined)) return unfinished('its redirects had ended');
    const step = await context.session.tor.connectionStep(coming);
    return { ...failure, ...unfinished(`the site had answered${step ? `: ${step}` : ''}`) };
  } finally {
    stopCounting();
  }
}

function navigationOf({ tab }: Page): Navigation | undefined {
  return tab.navigations.get(tab.id);
}

async function land<Content>(
  context: ToolContext,
  page: Page,
  url: URL,
  request: VisitRequest<Content, unknown>,
): Promise<Landing<Content>> {
  const gateMs = request.waitsAtGate ? Math.max(LEAST_GATE_PATIENCE_MS, (page.wait.deadline - Date.now()) / 2) : 0;
  let arrived = await openIn(context, page, url, { gateMs });
  if (arrived.url === 'about:blank' && url.href !== arrived.url) return withoutPage(page, arrived, url);
  for (let readings = 1; ; readings++) {
    if (await onlyLedToFile(page, arrived)) return withoutPage(page, arrived, url);
    if (isCertainGate(arrived.gate)) return { kind: 'gate', facts: factsOf(page, arrived) };
    const read = navigationOf(page);
    const content = await request.read(page);
    // The text counts only if no navigation came meanwhile, or it could stand under another document's address.
    if (read === navigationOf(page)) return { kind: 'page', facts: factsOf(page, arrived), content };
    if (readings === MOST_READINGS) throw new ToolError('page_changing', RESTLESS);
    arrived = { ...(await rejoin(page, { gateMs })), ...(arrived.downloads && { downloads: arrived.downloads }) };
  }
}

/** A gate in front of a file stays in the tab once the download has begun. */
async function onlyLedToFile({ top }: Page, { navigated, downloads }: Arrived): Promise<boolean> {
  return navigated === false && downloads !== undefined && isBare((await readOutlineStart(top)).text);
}

/** A download or an empty answer leaves the tab blank. */
function withoutPage(page: Page, arrived: Arrived, asked: URL): Landing<never> {
  const { url = asked.href } = navigationOf(page) ?? {};
  if (arrived.status === undefined && !arrived.downloads)
    throw new ToolError('connection_failed', 'The load ended with no answer. Try again.');
  return { kind: 'no_page', facts: factsOf(page, { ...arrived, ...summarize({ url, title: '' }) }) };
}

function factsOf({ tab }: Page, arrived: Arrived): LoadFacts {
  const { status, title, url, loading, incomplete, waiting_for, refresh, gate, blocked, retried, downloads } = arrived;
  const prompt = arrived.dismissed_prompt ?? tab.dismissedDialog;
  return {
    status,
    title: clip(title, LONGEST_TITLE),
    final_url: url,
    loading,
    incomplete,
    waiting_for: waiting_for?.slice(0, 1),
    refresh,
    gate,
    blocked,
    retried,
    downloads,
    dismissed_prompt: prompt && clip(prompt, LONGEST_TITLE),
  };
}

function withoutTabAdvice({ fault, error }: { fault: string; error: ToolError }): ToolError {
  return new ToolError(error.code, `The page ${fault}.`);
}

export function unfinished(stage: string): LoadFailure {
  const error = `The call ran out of time before ${stage}. Ask again for the URLs that are unfinished.`;
  return { code: 'timeout', error, unfinished: true };
}

export function failureOf(error: unknown): LoadFailure {
  const details = error instanceof ToolError ? error.details : {};
  return { code: codeOf(error) ?? 'internal_error', error: messageOf(error), ...details };
}
