import { setImmediate as letOthersRun } from 'node:timers/promises';
import * as z from 'zod';
import { type Flow, urlOf } from '../../intercept/flows/flow.js';
import { wireToText } from '../../intercept/flows/headers.js';
import type { StoredFlow } from '../../intercept/flows/store.js';
import type { Mask } from '../../policy/redactor.js';
import { defineTool } from '../define.js';
import { filename, offset } from '../shared/fields.js';
import { roomBeside } from '../shared/paging.js';
import { readable } from './body-view.js';
import { summarize, viewFlow } from './flow-view.js';
import { Interception } from './interception.js';

export const flowId = z.string().describe('From browser_intercept_flows');
const includeBodies = z.boolean().describe('With decoded bodies and WebSocket messages');
const maxBodyBytes = z.int().min(0).describe('Most bytes of each body');

const filters = {
  host: z.string().optional().describe('Part of the host name'),
  url_contains: z.string().optional().describe('Part of the URL'),
  method: z.string().optional().describe('Request method'),
  status_code: z.int().optional().describe('Response status'),
  body_contains: z.string().optional().describe('Text in a decoded body or WebSocket message'),
};

function contains(text: string, part: string): boolean {
  return text.toLowerCase().includes(part.toLowerCase());
}

function headMatches(
  { request, response, server }: Flow,
  wanted: z.infer<z.ZodObject<typeof filters>>,
  mask: Mask,
): boolean {
  const { host, url_contains: url, method, status_code: status } = wanted;
  return (
    (!host || contains(mask(request?.host ?? server.host), host)) &&
    (!url || (request !== undefined && contains(mask(wireToText(urlOf(request))), url))) &&
    (!method || request?.method === method.toUpperCase()) &&
    (status === undefined || response?.status === status)
  );
}

function bodyMatches({ request, response, websocket }: Flow, part: string, mask: Mask): boolean {
  const messages = websocket?.messages.map(({ body }) => ({ headers: [], body })) ?? [];
  return [request, response, ...messages].some((content) => {
    const shown = content && readable(content, mask);
    return shown !== undefined && contains(shown.text ?? shown.bytes.toString(), part);
  });
}

export const flows = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_flows',
  description:
    'List recorded flows in the order of their last change. Pass next_since as since to get what is new: a flow comes again when it has changed. Text filters ignore case.',
  input: {
    since: z.int().min(0).optional().describe('From next_since or browser_intercept_start'),
    ...filters,
    limit: z.int().min(0).default(200).describe('Most flows'),
    include_bodies: includeBodies.default(false),
    max_body_bytes: maxBodyBytes.default(1_048_576),
    filename,
  },
  effect: 'saves',
  sendsNothing: true,
  unqueued: true,
  async handler(args, context) {
    const { session, wait } = context;
    const { store, mask } = session.part(Interception);
    // Decoding many bodies takes a while, and the proxy runs on this same thread.
    const pause = async (): Promise<void> => {
      await letOthersRun();
      wait.signal.throwIfAborted();
    };
    const matching: StoredFlow[] = [];
    for (const stored of store.after(args.since)) {
      if (!headMatches(stored.flow, args, mask)) continue;
      if (args.body_contains) await pause();
      if (!args.body_contains || bodyMatches(stored.flow, args.body_contains, mask)) matching.push(stored);
    }

    const room = args.filename === undefined ? roomBeside(context) : Infinity;
    const window = { offset: 0, maxBytes: args.max_body_bytes, room, budget: session.budget };
    const views: object[] = [];
    let used = 0;
    for (const stored of matching.slice(0, args.limit)) {
      if (args.include_bodies) await pause();
      const page = args.include_bodies ? viewFlow(stored, mask, window) : { view: summarize(stored) };
      const view = session.redactor.value({ ...page.view, next_offset: page.nextOffset });
      used += session.budget.jsonSizeOf(view) + 1;
      if (used > room && views.length > 0) break;
      views.push(view);
    }
    const summary = {
      next_since: matching[views.length - 1]?.since ?? args.since ?? 0,
      count: views.length,
      total: matching.length,
      truncated: views.length < matching.length,
      dropped: store.dropped,
    };
    if (args.filename === undefined) return { flows: views, ...summary };
    return { ...(await session.files.writeJson(args.filename, { flows: views, ...summary })), ...summary };
  },
});

export const flow = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_flow',
  description:
    'Read one flow with its decoded bodies. offset pages through the response body or the WebSocket messages.',
  input: {
    flow_id: flowId,
    include_bodies: includeBodies.default(true),
    max_body_bytes: maxBodyBytes.default(5_242_880),
    offset,
    filename,
  },
  effect: 'saves',
  sendsNothing: true,
  unqueued: true,
  async handler(args, context) {
    const interception = context.session.part(Interception);
    const stored = interception.find(args.flow_id);
    const room = args.filename === undefined ? roomBeside(context) : Infinity;
    const window = { offset: args.offset ?? 0, maxBytes: args.max_body_bytes, room, budget: context.session.budget };
    const page = args.include_bodies ? viewFlow(stored, interception.mask, window) : { view: summarize(stored) };
    const view = {
      ...page.view,
      ...(page.nextOffset !== undefined && { truncated: true, next_offset: page.nextOffset }),
    };
    if (args.filename === undefined) return view;
    return { ...(await context.session.files.writeJson(args.filename, view)), flow_id: args.flow_id };
  },
});
