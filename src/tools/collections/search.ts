import * as z from 'zod';
import { defineTool } from '../define.js';
import { offset } from '../shared/fields.js';

export const searchTool = defineTool({
  group: 'core',
  name: 'browser_search',
  description:
    'Search the text of a crawled collection, or of a saved file or folder, offline. Gives each hit with its URL, page and an untrusted snippet.',
  input: {
    in: z.string().describe('Collection, file or folder'),
    query: z.string().max(2000).describe('Words, "a phrase", prefix*, OR, -word'),
    order: z.enum(['rank', 'crawl']).optional().describe('Best first (default), or as crawled'),
    offset,
  },
  effect: 'reads',
  sendsNothing: true,
  unqueued: true,
  slim: true,
  async handler(request, context) {
    return (await import('./search-reply.js')).searchReply(context, request);
  },
});
