import * as z from 'zod';
import type { Cookie } from '../../privileged/identity/cookies.js';
import type { Page } from '../../browser/page.js';
import { hostMatches, parseHostPattern } from '../../common/hosts.js';
import { invalidArgument, messageOf, ToolError } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { stateOf } from '../shared/browser-scripts.js';
import { currentSite } from '../shared/current-site.js';
import { listFields } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { listReply } from '../shared/paging.js';

const name = z.string().describe('Cookie name');
const all = z.boolean().default(false).describe('Of every site');

async function requireSite(page: Page, remedy = ''): Promise<{ host: string; site: string }> {
  const current = await currentSite(page);
  if (current) return current;
  throw new ToolError('no_site', `The current tab shows no site. Open one first${remedy}.`);
}

async function cookiesOf(page: Page, everySite: boolean): Promise<Cookie[]> {
  return stateOf(page.browser)(
    'listCookies',
    everySite ? undefined : (await requireSite(page, ', or pass all: true')).site,
  );
}

/** The cookies of this name that go to the current document's host, the longest path first. */
async function cookiesNamed(page: Page, wanted: string): Promise<Cookie[]> {
  const { host, site } = await requireSite(page);
  const { pathname } = new URL((await page.state(page.frame.id)).url);
  const reaches = ({ domain }: Cookie): boolean =>
    domain.startsWith('.') ? hostMatches(host, domain.slice(1)) : domain === host;
  const rank = ({ path }: Cookie): number => (pathname.startsWith(path) ? path.length : -1);
  const cookies = await stateOf(page.browser)('listCookies', site);
  return cookies.filter((cookie) => cookie.name === wanted && reaches(cookie)).sort((a, b) => rank(b) - rank(a));
}

/** As in Set-Cookie, a named domain takes in its subdomains. An IP address has none. */
function cookieDomain(typed: string): string {
  try {
    const host = parseHostPattern(typed);
    return /^[\d.]+$|^\[/.test(host) ? host : `.${host}`;
  } catch (error) {
    throw invalidArgument(`domain: ${messageOf(error)}`);
  }
}

export const cookieTools = [
  defineTool({
    group: 'state',
    name: 'browser_cookie_list',
    description: "List the current site's cookies, HttpOnly included.",
    input: {
      all,
      domain: z.string().optional().describe('Only this domain'),
      path: z.string().optional().describe('Only this path'),
      ...listFields,
    },
    effect: 'saves',
    async handler(args, context) {
      const bare = (domain: string): string => domain.trim().toLowerCase().replace(/^\./, '');
      const cookies = (await cookiesOf(await currentPage(context), args.all)).filter(
        ({ domain, path }) => bare(domain) === bare(args.domain ?? domain) && path === (args.path ?? path),
      );
      return listReply(context, 'cookies', cookies, args);
    },
  }),
  defineTool({
    group: 'state',
    name: 'browser_cookie_get',
    description: 'One cookie of the current page, or null.',
    input: { name },
    effect: 'reads',
    handler: async (args, context) => ({
      cookie: (await cookiesNamed(await currentPage(context), args.name))[0] ?? null,
    }),
  }),
  defineTool({
    group: 'state',
    name: 'browser_cookie_set',
    description: 'Set a cookie for the current host, or for domain as a site of its own.',
    input: {
      name,
      value: z.string().describe('Its value'),
      domain: z.string().optional().describe('Includes subdomains'),
      path: z.string().startsWith('/').default('/').describe('Its path'),
      expires: z.int().max(1e11, 'give seconds, not milliseconds').optional().describe('Epoch seconds'),
      http_only: z.boolean().default(false).describe('Hide from scripts'),
      secure: z.boolean().default(false).describe('HTTPS only'),
      same_site: z.enum(['Strict', 'Lax', 'None']).optional().describe('SameSite'),
    },
    effect: 'changes',
    local: true,
    async handler(args, context) {
      const page = await currentPage(context);
      const current = args.domain === undefined ? await requireSite(page, ', or give domain') : await currentSite(page);
      const domain = args.domain === undefined ? (current?.host ?? '') : cookieDomain(args.domain);
      const firstParty = current && hostMatches(current.host, domain.replace(/^\./, '')) ? current.site : undefined;
      const { value, path, secure, http_only: httpOnly, same_site: sameSite, expires: expiry } = args;
      const cookie = {
        name: args.name,
        value,
        domain,
        path,
        secure,
        httpOnly,
        sameSite,
        expiry,
        first_party: firstParty,
      };
      const [refusal] = await stateOf(page.browser)('addCookies', [cookie]);
      if (refusal) throw new ToolError('cookie_refused', `The cookie was not set: ${refusal}.`);
      return { set: args.name };
    },
  }),
  defineTool({
    group: 'state',
    name: 'browser_cookie_delete',
    description: 'Delete a cookie of the current page.',
    input: { name },
    effect: 'removes',
    local: true,
    async handler(args, context) {
      const page = await currentPage(context);
      const cookies = await cookiesNamed(page, args.name);
      await stateOf(page.browser)('removeCookies', cookies);
      return { deleted: args.name, count: cookies.length };
    },
  }),
  defineTool({
    group: 'state',
    name: 'browser_cookie_clear',
    description: "Delete the current site's cookies.",
    input: { all },
    effect: 'removes',
    local: true,
    async handler(args, context) {
      const page = await currentPage(context);
      const cookies = await cookiesOf(page, args.all);
      await stateOf(page.browser)('removeCookies', cookies);
      return { cleared: true, count: cookies.length };
    },
  }),
] as const;
