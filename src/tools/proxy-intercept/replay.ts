import * as z from 'zod';
import { hasRequest, urlOf } from '../../intercept/flows/flow.js';
import { readableHeaders, wireToText } from '../../intercept/flows/headers.js';
import { planReplay } from '../../intercept/replay/plan.js';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { abortable } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { timeout, timeoutAdvice } from '../shared/fields.js';
import { flowId } from './inspect.js';
import { Interception, interceptScript } from './interception.js';

const DEFAULT_SECONDS = 30;

function bodyFrom(text: string | undefined, base64: string | undefined): Buffer | undefined {
  if (base64 === undefined) return text === undefined ? undefined : Buffer.from(text);
  if (text !== undefined) throw invalidArgument('Pass body or body_base64, not both.');
  // Node skips what is not base64, and would send other bytes than were meant.
  const digits = base64.replace(/\s/g, '').replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw invalidArgument('body_base64 is not valid base64.');
  return Buffer.from(digits, 'base64');
}

export const replay = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_replay',
  description:
    "Send a flow's request again, with its cookies and any changes, on that site's circuit. Read the response with browser_intercept_flow. Redirects are not followed.",
  input: {
    flow_id: flowId,
    method: z.enum(['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS']).optional().describe('New method'),
    url: z.string().optional().describe('New URL; another host gets no Cookie or Authorization unless you set it'),
    http_version: z.enum(['HTTP/1.0', 'HTTP/1.1', 'HTTP/2.0']).optional().describe('New protocol'),
    set_request_headers: z.record(z.string(), z.string()).optional().describe('Headers to add or replace'),
    remove_request_headers: z.array(z.string()).optional().describe('Headers to remove, after setting'),
    body: z.string().optional().describe('New body as text'),
    body_base64: z.string().optional().describe('New body as base64'),
    timeout: timeout.describe(`Seconds to wait; ${DEFAULT_SECONDS} by default`),
  },
  effect: 'acts',
  async handler(args, { session, wait }) {
    const interception = session.part(Interception);
    const { flow: original } = interception.find(args.flow_id);
    if (!hasRequest(original)) {
      throw invalidArgument('This flow is a connection that failed before any request, so there is nothing to replay.');
    }
    const plan = planReplay(original, {
      method: args.method,
      url: args.url,
      httpVersion: args.http_version,
      setHeaders: args.set_request_headers,
      removeHeaders: args.remove_request_headers,
      body: bodyFrom(args.body, args.body_base64),
    });
    const url = urlOf(plan.head);
    session.hosts.check(url);

    const [{ sendReplay }, browser] = await Promise.all([
      import('../../intercept/replay/send.js'),
      session.browser(wait),
      session.tor.ready(wait),
    ]);
    const { site, ...credentials } = await abortable(
      interceptScript(browser)('circuitOf', url, plan.site ?? null),
      wait.signal,
    );
    const seconds = args.timeout ?? DEFAULT_SECONDS;
    const late = new AbortController();
    const expired = new ToolError(
      'timeout',
      `The response was not complete after ${seconds} s. Read what came. ${timeoutAdvice(seconds)}`,
    );
    const timer = setTimeout(() => late.abort(expired), seconds * 1000);
    const signal = AbortSignal.any([wait.signal, late.signal]);
    const { store } = interception;
    const since = store.cursor;
    wait.progress('Waiting for the response');
    const route = { site, dial: () => interception.dial(plan.head, credentials, signal) };
    const { id, request, response, error } = await sendReplay(plan, route, store, signal);
    clearTimeout(timer);
    session.journal?.loaded({ url: wireToText(url), status: response?.status, code: error?.code });

    const ids = { replay_flow_id: id, source_flow_id: original.id, since };
    if (error) throw new ToolError(error.code, error.message, ids);
    return {
      ...ids,
      request: {
        method: request.method,
        url: wireToText(url),
        http_version: request.httpVersion,
        headers: readableHeaders(request.headers),
      },
      status_code: response?.status,
      withheld_headers: plan.withheldHeaders.length > 0 ? plan.withheldHeaders : undefined,
    };
  },
});
