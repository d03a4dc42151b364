import * as z from 'zod';
import { parsePattern } from '../../common/extension/patterns.js';
import type { HeaderMap, Route } from '../../common/extension/routes.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { listFields } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { Helper } from './helper.js';
import { actionOf, routeFields } from './route-input.js';

export interface RouteView {
  route_id: string;
  pattern: string;
  mode: Route['action']['mode'];
  priority: number;
  status: number | null;
  body_size: number | null;
  content_type: string | null;
  headers: HeaderMap | null;
  redirect_url: string | null;
  set_request_headers: HeaderMap | null;
  remove_request_headers: string[] | null;
  set_response_headers: HeaderMap | null;
  remove_response_headers: string[] | null;
}

export const route = defineTool({
  group: 'helper-extension',
  name: 'browser_route',
  description:
    'Mock, redirect or block matching requests, or rewrite their headers. A mock answers on the original URL and sends nothing; it fails a cross-origin request that needs a CORS preflight.',
  input: routeFields,
  effect: 'changes',
  local: true,
  handler: async (args, { session }) => ({
    route_id: await session.part(Helper).addRoute({
      text: args.pattern,
      pattern: parsePattern(args.pattern),
      priority: args.priority,
      action: actionOf(args, session.hosts),
    }),
  }),
});

export const unroute = defineTool({
  group: 'helper-extension',
  name: 'browser_unroute',
  description: 'Remove one route by its id, or all routes that have a pattern.',
  input: {
    route_id: z.string().optional().describe('From browser_route'),
    pattern: z.string().optional().describe('Exactly as it was given'),
  },
  effect: 'removes',
  local: true,
  async handler({ route_id, pattern }, { session }) {
    if ((route_id === undefined) === (pattern === undefined)) throw invalidArgument('Give either route_id or pattern.');
    return { removed: await session.part(Helper).removeRoutes(({ id, text }) => id === route_id || text === pattern) };
  },
});

export const routeList = defineTool({
  group: 'helper-extension',
  name: 'browser_route_list',
  description: 'The routes, in the order in which they are tried.',
  input: listFields,
  effect: 'saves',
  local: true,
  handler: (args, context) =>
    listReply(context, 'routes', context.session.part(Helper).routing.routes.map(viewRoute), args),
});

export const networkStateSet = defineTool({
  group: 'helper-extension',
  name: 'browser_network_state_set',
  description: "Make the browser's new requests fail, or let them through again. Mocks still answer while offline.",
  input: { state: z.enum(['online', 'offline']).describe('The state to be in') },
  effect: 'changes',
  local: true,
  async handler({ state }, { session }) {
    await session.part(Helper).setOffline(state === 'offline');
    return { state };
  },
});

function viewRoute({ id, text, priority, action }: Route): RouteView {
  const mock = action.mode === 'mock' ? action : undefined;
  const rewrite = action.mode === 'headers' ? action : undefined;
  return {
    route_id: id,
    pattern: text,
    mode: action.mode,
    priority,
    status: mock?.status ?? null,
    body_size: mock ? Buffer.byteLength(mock.body, 'base64') : null,
    content_type: mock?.contentType ?? null,
    headers: ifUsed(mock?.headers),
    redirect_url: action.mode === 'redirect' ? action.url : null,
    set_request_headers: ifUsed(rewrite?.request.set),
    remove_request_headers: ifUsed(rewrite?.request.remove),
    set_response_headers: ifUsed(rewrite?.response.set),
    remove_response_headers: ifUsed(rewrite?.response.remove),
  };
}

function ifUsed<T extends object>(value: T | undefined): T | null {
  return value && Object.keys(value).length > 0 ? value : null;
}
