import * as z from 'zod';
import type { Answer, HeaderEdits, HeaderMap, Rewrite } from '../../common/extension/routes.js';
import type { HostPolicy } from '../../common/hosts.js';
import { isWebUrl } from '../../policy/urls.js';
import { invalidArgument } from '../../common/errors.js';
import { checkHeaders, type Header, valueOf } from '../../tor/http/headers.js';

const DEFAULT_STATUS = 200;
const DEFAULT_TYPE = 'text/plain';

const headerMap = z.record(z.string(), z.string()).optional();
const headerNames = z.array(z.string()).optional();

export const routeFields = {
  pattern: z.string().describe('<all_urls> or scheme://host[:port]/path, such as *://*.example.org/api/*'),
  body: z.string().optional().describe('Mock: answer with this text'),
  body_base64: z.base64().optional().describe('Mock: answer with these bytes'),
  status: z.int().min(200).max(599).default(DEFAULT_STATUS).describe('Of the mock'),
  content_type: z.string().default(DEFAULT_TYPE).describe('Of the mock'),
  headers: headerMap.describe('Of the mock'),
  redirect_url: z.string().optional().describe('Redirect to this http(s) URL'),
  block: z.boolean().default(false).describe('Fail the request'),
  set_request_headers: headerMap.describe('Request headers to set'),
  remove_request_headers: headerNames.describe('Request headers to remove'),
  set_response_headers: headerMap.describe('Response headers to set'),
  remove_response_headers: headerNames.describe('Response headers to remove'),
  priority: z.int().default(0).describe('Higher goes first'),
};

type RouteArgs = z.output<z.ZodObject<typeof routeFields>>;

/** The one thing that the arguments ask a route to do. */
export function actionOf(args: RouteArgs, hosts: HostPolicy): Answer | Rewrite {
  const request = editsOf(args.set_request_headers, args.remove_request_headers);
  const response = editsOf(args.set_response_headers, args.remove_response_headers);
  const rewrites = [request, response].some(({ set, remove }) => Object.keys(set).length + remove.length > 0);
  const asked = [args.body, args.body_base64, args.redirect_url].filter((value) => value !== undefined);
  if (asked.length + Number(args.block) + Number(rewrites) !== 1) {
    throw invalidArgument(
      'A route does one thing. Give body (it may be empty), body_base64, redirect_url, block, or headers to set or remove.',
    );
  }
  if (args.body !== undefined || args.body_base64 !== undefined) return mockOf(args, hosts);
  if (
    args.status !== DEFAULT_STATUS ||
    args.content_type !== DEFAULT_TYPE ||
    Object.keys(args.headers ?? {}).length > 0
  ) {
    throw invalidArgument('status, content_type and headers belong to a mock, which needs body.');
  }
  if (args.redirect_url !== undefined) return { mode: 'redirect', url: checkedTarget(args.redirect_url, hosts) };
  if (args.block) return { mode: 'block' };
  checkLocation(response.set, hosts);
  return { mode: 'headers', request, response };
}

function mockOf({ body, body_base64, status, content_type, headers = {} }: RouteArgs, hosts: HostPolicy): Answer {
  const given = Object.entries(headers);
  const type = valueOf(given, 'Content-Type') ?? content_type;
  checkEditable([...given, ['Content-Type', type]]);
  checkLocation(headers, hosts);
  // A text body is sent as UTF-8, which a browser does not assume unless the charset is declared.
  const needsCharset = body !== undefined && /\P{ASCII}/u.test(body) && !/charset=/i.test(type);
  return {
    mode: 'mock',
    status,
    contentType: needsCharset ? `${type}; charset=utf-8` : type,
    headers: Object.fromEntries(given.filter(([name]) => !/^content-type$/i.test(name))),
    body: body_base64 ?? Buffer.from(body ?? '').toString('base64'),
  };
}

function editsOf(set: HeaderMap = {}, remove: string[] = []): HeaderEdits {
  checkEditable([...Object.entries(set), ...remove.map((name): Header => [name, ''])]);
  return { set, remove };
}

function checkEditable(headers: Header[]): void {
  checkHeaders(headers);
  if (valueOf(headers, 'Content-Length') !== undefined)
    throw invalidArgument('The Content-Length header cannot be set.');
}

/** A Location header is a redirect too, unless it stays on the host that was asked. */
function checkLocation(headers: HeaderMap, hosts: HostPolicy): void {
  for (const [, location] of Object.entries(headers).filter(([name]) => /^location$/i.test(name))) {
    for (const base of ['http://relative.invalid', 'https://relative.invalid']) {
      const target = URL.canParse(location, base) ? new URL(location, base) : undefined;
      if (target?.origin !== base) checkedTarget(target?.href ?? location, hosts);
    }
  }
}

function checkedTarget(text: string, hosts: HostPolicy): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !isWebUrl(url)) throw invalidArgument('A route can redirect only to an absolute http(s) URL.');
  hosts.check(url);
  return url.href;
}
