// One URL in a hidden tab, from the load to its entry.
import type { Navigation } from '../../browser/core/tab.js';
import { isBare, isCertainGate } from '../../browser/navigation/gates.js';
import type { Page } from '../../browser/page.js';
import { summarize } from '../../browser/page-access.js';
import { readOutlineStart } from '../../browser/reading/outline-start.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { type Arrived, openIn, rejoin } from '../shared/opening.js';
import type { KeepPage } from '../shared/page-keeper.js';
import { type Content, contentOfPage, withMaskedText } from './content.js';
import { contentOfDownload, dropDownloads, fileToKeep } from './file-content.js';
import type { Entry, Format } from './outcome.js';

const LONGEST_TITLE = 200;
/** A page that is replaced while it is read gets this many readings. */
const MOST_READINGS = 3;
/** As many as the browser follows when the server redirects. It sets no limit for scripts. */
const MOST_REDIRECTS = 20;
/** A place in a queue goes with its tab, so a gate gets this long, or half of a longer call. */
const LEAST_GATE_PATIENCE_MS = 30_000;
const RESTLESS = 'The page keeps being replaced by another.';

export type Findings = Omit<Entry, 'url'> & { text?: string };

export interface Order {
  format: Format;
  keep?: KeepPage;
}

export async function visit(context: ToolContext, page: Page, url: URL, order: Order): Promise<Findings> {
  const navigations = new Set<Navigation>();
  const looping = new AbortController();
  const stopCounting = page.tab.onChange(() => {
    const latest = navigationOf(page);
    if (latest && navigations.add(latest).size > MOST_REDIRECTS + 1)
      looping.abort(new ToolError('redirect_loop', 'The page redirects without end, by script or refresh.'));
  });
  try {
    return await abortable(loadAndRead(context, page, url, order), looping.signal);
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

async function loadAndRead(context: ToolContext, page: Page, url: URL, order: Order): Promise<Findings> {
  // A gate shows well enough that its site is up.
  const needsPage = order.format !== 'status' || order.keep !== undefined;
  const gateMs = needsPage ? Math.max(LEAST_GATE_PATIENCE_MS, (page.wait.deadline - Date.now()) / 2) : 0;
  let arrived = await openIn(context, page, url, { gateMs });
  if (arrived.url === 'about:blank' && url.href !== arrived.url) return withoutPage(page, arrived, url, order);
  for (let readings = 1; ; readings++) {
    if (await onlyLedToFile(page, arrived)) return withoutPage(page, arrived, url, order);
    if (isCertainGate(arrived.gate)) {
      const archive = order.keep && failureOf(new ToolError('no_site', 'Only a gate came, which is not archived.'));
      return { ...factsOf(page, arrived), archive };
    }
    const read = navigationOf(page);
    const content = withMaskedText(page, await contentOfPage(page, order.format));
    // Otherwise the text of one document could stand under the address of another.
    if (read === navigationOf(page))
      return { ...factsOf(page, arrived), ...content, archive: await order.keep?.(page).catch(notKept) };
    if (readings === MOST_READINGS) throw new ToolError('page_changing', RESTLESS);
    arrived = { ...(await rejoin(page, { gateMs })), ...(arrived.downloads && { downloads: arrived.downloads }) };
  }
}

/** A gate in front of a file stays in the tab once the download has begun. */
async function onlyLedToFile({ top }: Page, { navigated, downloads }: Arrived): Promise<boolean> {
  return navigated === false && downloads !== undefined && isBare((await readOutlineStart(top)).text);
}

/** A download or an empty answer leaves the tab blank. */
async function withoutPage(page: Page, arrived: Arrived, asked: URL, { format, keep }: Order): Promise<Findings> {
  const { url = asked.href } = navigationOf(page) ?? {};
  const { downloads, status } = arrived;
  if (status === undefined && !downloads)
    throw new ToolError('connection_failed', 'The load ended with no answer. Try again.');
  let content: Content = { note: 'The site answered with no page.' };
  if (downloads && format === 'status' && !keep) content = await dropDownloads(page, downloads);
  else if (downloads) content = await contentOfDownload(page, downloads, format);
  const { title = '', ...rest } = withMaskedText(page, content);
  const findings = { ...factsOf(page, { ...arrived, ...summarize({ url, title }) }), ...rest };
  if (!keep) return findings;
  try {
    const { file, ...latest } = downloads ? await fileToKeep(page, downloads, format, content) : {};
    if (!file) throw new ToolError('no_site', 'There is no page or file to archive.');
    return { ...findings, ...latest, archive: await keep(page, file).catch(notKept) };
  } catch (error) {
    return { ...findings, archive: notKept(error) };
  }
}

/** What was read stays in the entry when the archive does not get it. */
function notKept(error: unknown): object {
  return codeOf(error) === 'timeout' ? unfinished('it was in the archive') : failureOf(error);
}

function factsOf({ tab }: Page, arrived: Arrived): Findings {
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

export function unfinished(stage: string): Pick<Entry, 'code' | 'error' | 'unfinished'> {
  const error = `The call ran out of time before ${stage}. Ask again for the URLs that are unfinished.`;
  return { code: 'timeout', error, unfinished: true };
}

export function failureOf(error: unknown): { code: string; error: string } {
  const details = error instanceof ToolError ? error.details : {};
  return { code: codeOf(error) ?? 'internal_error', error: messageOf(error), ...details };
}
