// One URL in a hidden tab, from the load to its entry.
import type { Page } from '../../browser/page.js';
import { summarize } from '../../browser/page-access.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { abortable } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import { type Arrived, openIn, rejoin } from '../shared/opening.js';
import type { KeepPage } from '../shared/page-keeper.js';
import { type Content, contentOfDownload, contentOfPage, withMaskedText } from './content.js';
import type { Entry, Format } from './outcome.js';

const LONGEST_TITLE = 200;
/** A page that is replaced while it is read gets this many readings. */
const MOST_READINGS = 3;

export type Findings = Omit<Entry, 'url'> & { text?: string };

export interface Order {
  format: Format;
  keep?: KeepPage;
}

export async function visit(context: ToolContext, page: Page, url: URL, { format, keep }: Order): Promise<Findings> {
  const navigation = (): ReturnType<typeof page.tab.navigations.get> => page.tab.navigations.get(page.tab.id);
  try {
    let arrived = await openIn(context, page, url);
    if (arrived.url === 'about:blank' && url.href !== arrived.url) return await withoutPage(page, arrived, url, format);
    for (let readings = 1; ; readings++) {
      const read = navigation();
      const content = withMaskedText(page, await contentOfPage(page, format));
      // Otherwise the text of one document could stand under the address of another.
      if (read === navigation()) {
        const archive = keep && (await abortable(keep(page), page.wait.signal).catch(failureOf));
        return { ...factsOf(page, arrived), ...content, archive };
      }
      if (readings === MOST_READINGS) throw new ToolError('page_changing', 'The page keeps being replaced.');
      arrived = { ...(await rejoin(page)), ...(arrived.downloads && { downloads: arrived.downloads }) };
    }
  } catch (error) {
    const { status, outlasted, url: coming = url.href } = navigation() ?? {};
    const failure = failureOf(page.tab.lost ? withoutTabAdvice(page.tab.lost) : error);
    if (failure.code !== 'timeout' || !(outlasted || page.wait.signal.aborted)) return { status, ...failure };
    if (status !== undefined) return { status, ...unfinished('the page could be read') };
    const step = await context.session.tor.connectionStep(coming);
    return { ...failure, ...unfinished(`the site had answered${step ? `: ${step}` : ''}`) };
  }
}

/** A download or an empty answer leaves the tab blank. */
async function withoutPage(page: Page, arrived: Arrived, asked: URL, format: Format): Promise<Findings> {
  const { url = asked.href } = page.tab.navigations.get(page.tab.id) ?? {};
  const { downloads, status } = arrived;
  if (status === undefined && !downloads)
    throw new ToolError('connection_failed', 'The load ended with no answer. Try again.');
  const content: Content = downloads
    ? await contentOfDownload(page, downloads, format)
    : { note: 'The site answered with no page.' };
  const { title = '', ...rest } = withMaskedText(page, content);
  return { ...factsOf(page, { ...arrived, ...summarize({ url, title }) }), ...rest };
}

function factsOf({ tab }: Page, arrived: Arrived): Findings {
  const { status, title, url, loading, waiting_for, refresh, blocked, retried, downloads } = arrived;
  const prompt = arrived.dismissed_prompt ?? tab.dismissedDialog;
  return {
    status,
    title: clip(title, LONGEST_TITLE),
    final_url: url,
    loading,
    waiting_for: waiting_for?.slice(0, 1),
    refresh,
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
  const error = `The call ran out of time before ${stage}. Ask for it again, with a longer timeout.`;
  return { code: 'timeout', error, unfinished: true };
}

export function failureOf(error: unknown): { code: string; error: string } {
  const details = error instanceof ToolError ? error.details : {};
  return { code: codeOf(error) ?? 'internal_error', error: messageOf(error), ...details };
}
