import * as z from 'zod';
import { defineTool } from '../define.js';
import { timeout } from '../shared/fields.js';
import type { CrawlCall, CrawlReply } from './crawling/crawl-call.js';

const patterns = z.array(z.string().min(1)).max(100).optional();

export const crawlTool = defineTool({
  group: 'core',
  name: 'browser_crawl',
  description:
    "Save a site's pages and documents as a collection for browser_search. Runs in the background: call with only collection to wait or go on, with nothing to list them.",
  input: {
    collection: z.string().optional().describe('Folder name'),
    urls: z.array(z.string()).max(1000).optional().describe('Start pages, sitemaps or feeds'),
    follow: z
      .enum(['none', 'next', 'below', 'site'])
      .optional()
      .describe("next: the pager. Default below: the start's folder"),
    include: patterns.describe('Only URLs with these parts, * for any. Media only if named'),
    exclude: patterns.describe('No URLs with these parts'),
    max_pages: z.int().min(1).optional().describe('Pages and files; default 200'),
    max_bytes: z.int().min(1).optional().describe('Default 1 GB'),
    again: z.boolean().optional().describe('Visit again and report changes'),
    stop: z.boolean().optional().describe('Pause it'),
    ignore_robots: z.boolean().optional().describe('Disregard robots.txt'),
    archive: z.string().min(1).optional().describe('Also keep pages in this WACZ; needs --caps archive'),
    timeout,
  },
  effect: 'acts',
  unqueued: true,
  slim: true,
  async handler(call: CrawlCall, context): Promise<CrawlReply> {
    // Taken first, so that a new identity during the import counts against this call.
    const { identity } = context.session.downloads;
    return (await import('./crawling/crawl-call.js')).answerCrawlCall(context, call, identity);
  },
});
