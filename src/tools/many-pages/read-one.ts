// What browser_read_urls makes of one load.
import type { Page } from '../../browser/page.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import type { ToolContext } from '../define.js';
import { failureOf, type LoadFacts, LONGEST_TITLE, unfinished, visit } from '../scheduler/visit.js';
import type { KeepPage } from '../shared/page-keeper.js';
import { type Content, contentOfPage, withMaskedText } from './content.js';
import { contentOfDownload, dropDownloads, fileToKeep } from './file-content.js';
import type { Format, ResultEntry } from './results.js';

export interface ReadRequest {
  format: Format;
  keep?: KeepPage;
}

export type ReadResult = Omit<ResultEntry, 'url'> & { text?: string };

export function readOne(context: ToolContext, page: Page, url: URL, request: ReadRequest): Promise<ReadResult> {
  const { format, keep } = request;
  return visit<Content, ReadResult>(context, page, url, {
    // The format "status" does not wait at a gate, which already shows that the site is up.
    waitsAtGate: format !== 'status' || keep !== undefined,
    read: async () => withMaskedText(page, await contentOfPage(page, format)),
    async conclude(landing) {
      const { facts } = landing;
      if (landing.kind === 'page') return { ...facts, ...landing.content, archive: await keep?.(page).catch(notKept) };
      if (landing.kind === 'no_page') return withoutPage(page, facts, request);
      const archive = keep && failureOf(new ToolError('no_site', 'Only a gate came, which is not archived.'));
      return { ...facts, archive };
    },
  });
}

async function withoutPage(page: Page, facts: LoadFacts, { format, keep }: ReadRequest): Promise<ReadResult> {
  const { downloads } = facts;
  let content: Content = { note: 'The site answered with no page.' };
  if (downloads && format === 'status' && !keep) content = await dropDownloads(page, downloads);
  else if (downloads) content = await contentOfDownload(page, downloads, format);
  const { title = '', ...rest } = withMaskedText(page, content);
  const result = { ...facts, title: clip(title, LONGEST_TITLE), ...rest };
  if (!keep) return result;
  try {
    const { file, ...latest } = downloads ? await fileToKeep(page, downloads, format, content) : {};
    if (!file) throw new ToolError('no_site', 'There is no page or file to archive.');
    return { ...result, ...latest, archive: await keep(page, file).catch(notKept) };
  } catch (error) {
    return { ...result, archive: notKept(error) };
  }
}

/** Turns a failure to archive into a value, so that the page's text still reaches the reply. */
function notKept(error: unknown): object {
  return codeOf(error) === 'timeout' ? unfinished('it was in the archive') : failureOf(error);
}
