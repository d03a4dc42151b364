import * as z from 'zod';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { defineTool } from '../define.js';
import { PageKeeper } from '../shared/page-keeper.js';
import { currentPage } from '../shared/pages.js';
import { Archivist } from './archivist.js';

export const tools = [
  defineTool({
    group: 'archive',
    name: 'browser_archive_page',
    description:
      'Save the page as a WACZ web archive that replays offline: responses as they came, screenshot, text, certificate. Sends no request.',
    input: {
      filename: z.string().min(1).optional().describe('An existing archive gets the page added'),
      note: z.string().max(10_000).optional().describe('Kept with the page'),
      credentials: z.boolean().default(false).describe('Keep cookies, logins and request bodies; unsafe to share'),
    },
    effect: 'saves',
    async handler(args, context) {
      const { archivePage } = await import('./archive-page.js');
      return archivePage(context, await currentPage(context), args);
    },
  }),
] as const;

/** Gives `browser_read_urls` and `browser_crawl`, which are in another group, their way to archive. */
class ManyPagesLink implements SessionPart {
  readonly #keeper: PageKeeper;

  constructor(session: Session) {
    this.#keeper = session.part(PageKeeper);
    this.#keeper.open = async (...request) => (await import('./many-pages.js')).openArchive(...request);
  }

  close(): void {
    this.#keeper.open = undefined;
  }
}

export const parts = [Archivist, ManyPagesLink];
