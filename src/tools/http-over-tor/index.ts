import * as z from 'zod';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { defineTool, type ToolContext } from '../define.js';
import { filename, timeout } from '../shared/fields.js';
import { quotedTextPage, roomBeside } from '../shared/paging.js';
import type { CookieChoice, Fetcher } from './fetch.js';
import { type Fetched, type RequestArgs, requestFields } from './messages.js';
import { HttpState } from './state.js';

/** What may be held in memory. A body that goes to a file has no such limit. */
const MOST_INLINE_BYTES = 64 * 2 ** 20;

const cookieFields = {
  use_browser_cookies: z.boolean().default(false).describe("Send the browser's cookies for the site"),
  keep_cookies: z.boolean().default(false).describe('Use a jar that lasts until a new identity'),
};

function checkInlineSize(requests: RequestArgs[]): void {
  if (requests.every(({ max_response_bytes }) => max_response_bytes <= MOST_INLINE_BYTES)) return;
  throw invalidArgument(`Over ${MOST_INLINE_BYTES}, max_response_bytes needs tor_http_request with filename.`);
}

/** A request belongs to the identity under which it was asked for, however long its code takes to load. */
async function fetcherFor(context: ToolContext, cookies: CookieChoice): Promise<Fetcher> {
  const { identity } = context.session.part(HttpState);
  const fetcher = await (await import('./fetch.js')).Fetcher.create(context, cookies);
  identity.throwIfAborted();
  return fetcher;
}

/** The response with as much of its body as fits in `room`. */
function fitted(
  context: ToolContext,
  fetched: Fetched,
  offset: number,
  room: number,
): Fetched & { next_offset?: number } {
  if (fetched.body !== undefined) {
    const { text, next_offset } = quotedTextPage(context, fetched.body, offset, room);
    return { ...fetched, body: text, ...(next_offset !== undefined && { truncated: true, next_offset }) };
  }
  const whole = fetched.body_base64;
  if (whole === undefined) return fetched;
  // The cut falls between groups of four base64 digits, so that each part decodes alone.
  const end = offset + Math.max(Math.floor((room - 2) / 4), 0) * 4;
  return {
    ...fetched,
    body_base64: whole.slice(offset, end),
    ...(end < whole.length && { truncated: true, next_offset: end }),
  };
}

function withoutBody({ body: _body, body_base64: _base64, ...head }: Fetched): object {
  return head;
}

const httpRequest = defineTool({
  group: 'http-over-tor',
  name: 'tor_http_request',
  description:
    "One HTTP request through tor, without the browser. Each site has its own circuit. The body is the site's untrusted text.",
  input: {
    ...requestFields,
    ...cookieFields,
    offset: z.int().min(0).optional().describe('From next_offset: reads on in the last response, sending nothing'),
    filename: filename.describe('Stream the body to this file'),
  },
  effect: 'acts',
  unqueued: true,
  async handler({ use_browser_cookies, keep_cookies, offset = 0, filename, ...args }, context) {
    const state = context.session.part(HttpState);
    const request = `${args.method} ${args.url}`;
    let fetched = state.last?.request === request ? state.last.fetched : undefined;
    if (offset === 0) {
      if (filename === undefined) checkInlineSize([args]);
      const fetcher = await fetcherFor(context, { jar: true, keep: keep_cookies, browser: use_browser_cookies });
      fetched = await fetcher.fetch(args, filename);
      state.last = { request, fetched };
    }
    if (!fetched) throw invalidArgument('offset reads on in the last response, which was not to this method and URL.');
    return fitted(context, fetched, offset, roomBeside(context, withoutBody(fetched)));
  },
});

const httpSequence = defineTool({
  group: 'http-over-tor',
  name: 'tor_http_sequence',
  description: 'HTTP requests through tor, in order, sharing cookies. Stops at the first that gets no response.',
  input: {
    requests: z.array(z.strictObject(requestFields)).min(1).max(100).describe('As for tor_http_request'),
    cookie_jar: z.boolean().default(true).describe('Carry cookies from each to the next'),
    ...cookieFields,
    timeout: timeout.describe('Seconds for all of them'),
    filename,
  },
  effect: 'acts',
  unqueued: true,
  async handler({ requests, cookie_jar: jar, use_browser_cookies, keep_cookies, timeout, filename }, context) {
    checkInlineSize(requests);
    const fetcher = await fetcherFor(context, {
      jar,
      keep: jar && keep_cookies,
      browser: jar && use_browser_cookies,
    });
    for (const request of requests) fetcher.prepare(request);

    const end = Date.now() + (timeout ?? Infinity) * 1000;
    const results: Fetched[] = [];
    for (const request of requests) {
      const left = Math.min(request.timeout ?? Infinity, Math.max(end - Date.now(), 0) / 1000);
      try {
        results.push(await fetcher.fetch({ ...request, timeout: left === Infinity ? undefined : left }));
      } catch (error) {
        if (!(error instanceof ToolError)) throw error;
        // The earlier requests have had their effect, so the caller must know not to repeat them.
        const completed = results.map(({ status, url }) => ({ status, url }));
        throw new ToolError(error.code, error.message, { failed_index: results.length, completed });
      }
    }

    const final_cookie_jar = (await fetcher.cookies?.summary()) ?? {};
    if (filename !== undefined) {
      const saved = await context.session.files.writeJson(filename, { results, final_cookie_jar });
      return { ...saved, results_count: results.length, final_cookie_jar };
    }
    return {
      ...shareRoom(context, results, roomBeside(context, [results.map(withoutBody), final_cookie_jar])),
      final_cookie_jar,
    };
  },
});

/** Short bodies stay whole, and the long ones share what room is left. */
function shareRoom(context: ToolContext, results: Fetched[], room: number): { results: Fetched[]; note?: string } {
  const shown = new Map<Fetched, Fetched>();
  let cut = false;
  for (const result of results.toSorted((one, other) => one.body_bytes - other.body_bytes)) {
    const share = Math.max(Math.floor(room / (results.length - shown.size)) - 40, 20);
    const { next_offset, ...fitting } = fitted(context, result, 0, share);
    cut ||= next_offset !== undefined;
    room -= context.session.budget.jsonSizeOf(fitting.body ?? fitting.body_base64) + 40;
    shown.set(result, fitting);
  }
  const note = cut ? 'Bodies were cut to fit the reply. With filename they are saved whole.' : undefined;
  return { results: results.map((result) => shown.get(result) ?? result), note };
}

export const tools = [httpRequest, httpSequence] as const;
