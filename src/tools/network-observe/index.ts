import * as z from 'zod';
import type { Headers } from '../../browser/core/network-log.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { filename, listFields } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { loggedRequests, type RequestFacts } from '../shared/requests.js';

const NOTE = 'Requests of all tabs, oldest first. Times are milliseconds after started_at.';
const NO_BODIES = 'This log keeps no bodies. The helper-extension and proxy-intercept groups do.';

type RequestReply = Partial<RequestFacts & SavedFile> & {
  index: number;
  part?: string;
  available?: boolean;
  reason?: string;
  entry?: RequestFacts;
  request_headers?: Headers;
  response_headers?: Headers | null;
};

export const tools = [
  defineTool({
    group: 'network-observe',
    name: 'browser_network_requests',
    description: 'List requests with method, status, timing and failure, across navigations.',
    input: {
      url_filter: z.string().optional().describe('Text in the URL'),
      failed: z.boolean().default(false).describe('Only failures and status 400+'),
      ...listFields,
    },
    effect: 'saves',
    handler(args, context) {
      const browser = context.session.runningBrowser;
      const requests = (browser ? loggedRequests(browser) : [])
        .map(({ facts }) => facts)
        .filter(({ url }) => url.includes(args.url_filter ?? ''))
        .filter(({ failure, status }) => !args.failed || failure !== undefined || (status ?? 0) >= 400);
      return listReply(context, 'requests', requests, args, {
        note: NOTE,
        dropped: browser?.network.entries.dropped ?? 0,
      });
    },
  }),
  defineTool({
    group: 'network-observe',
    name: 'browser_network_request',
    description: 'One request with its headers.',
    input: {
      index: z.int().describe('From the list; -1 is the last'),
      part: z.enum(['headers', 'body']).optional().describe('Bodies are not kept'),
      filename,
    },
    effect: 'saves',
    async handler({ index, part, filename }, { session }): Promise<RequestReply> {
      const requests = session.runningBrowser ? loggedRequests(session.runningBrowser) : [];
      const found = index < 0 ? requests.at(index) : requests.find(({ facts }) => facts.index === index);
      if (!found) throw invalidArgument(`There is no request ${index} in the log. See browser_network_requests.`);
      const { facts, entry } = found;
      const headers = { request_headers: entry.requestHeaders, response_headers: entry.responseHeaders ?? null };
      const asked = part === 'body' ? { available: false, reason: NO_BODIES } : { available: true, ...headers };
      const reply = part === undefined ? { ...facts, ...headers } : { index: facts.index, ...asked, entry: facts };
      return filename === undefined ? reply : { ...(await session.files.writeJson(filename, reply)), index, part };
    },
  }),
] as const;
