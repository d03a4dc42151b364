import { isIP } from 'node:net';
import * as z from 'zod';
import type { NewCookie } from '../../privileged/identity/cookies.js';

/** A cookie as a file gives it. `domain` is empty if the file names no host. */
export type FileCookie = NewCookie & {
  /** The host of the top-level site under which the cookie is partitioned. */
  partition?: string;
  /** Why the cookie cannot be loaded as the file has it. */
  fault?: string;
};

const SAME_SITE = { strict: 'Strict', lax: 'Lax', none: 'None', no_restriction: 'None' } as const;
const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

const word = z.string().trim().toLowerCase();
const flag = z.union([z.boolean(), word.pipe(z.stringbool())]).nullish();
const time = z.union([z.number(), word.regex(/^-?\d+(\.\d+)?$/).transform(Number)]).nullish();

/** The fields of WebDriver, Playwright, Puppeteer and the `cookies` API of add-ons, which do not contradict each other. */
const fields = z.object({
  name: z.string(),
  value: z.string(),
  domain: word.nullish(),
  url: z.string().trim().nullish(),
  hostOnly: flag,
  path: z.string().trim().nullish(),
  secure: flag,
  httpOnly: flag,
  sameSite: word.pipe(z.enum(['strict', 'lax', 'none', 'no_restriction', 'unspecified', ''])).nullish(),
  session: flag,
  expiry: time,
  expires: time,
  expirationDate: time,
  first_party: word.nullish(),
  firstPartyDomain: word.nullish(),
  partitionKey: z.union([z.string(), z.object({ topLevelSite: z.string().nullish() })]).nullish(),
});

export type CookieFields = z.output<typeof fields>;

export const cookieSchema = z.preprocess(withUsualNames, fields).transform(cookieOf);

/** Cookie Quick Manager has names of its own. */
function withUsualNames(given: unknown): unknown {
  if (typeof given !== 'object' || given === null || !('Name raw' in given)) return given;
  const raw = given as Record<string, unknown>;
  return {
    name: raw['Name raw'],
    value: raw['Content raw'],
    domain: raw['Host raw'],
    hostOnly: raw['This domain only raw'],
    path: raw['Path raw'],
    secure: raw['Send for raw'],
    httpOnly: raw['HTTP only raw'],
    sameSite: raw['SameSite raw'],
    session: raw['Expires raw'] === '0',
    expires: raw['Expires raw'],
    firstPartyDomain: raw['First Party Domain'],
  };
}

export function cookieOf(given: CookieFields): FileCookie {
  const { name, value, sameSite, partitionKey } = given;
  const url = !given.domain && given.url && /^https?:/i.test(given.url) ? URL.parse(given.url) : null;
  const expiry = given.session ? -1 : (given.expiry ?? given.expirationDate ?? given.expires ?? -1);
  const topLevel = typeof partitionKey === 'string' ? partitionKey : partitionKey?.topLevelSite;
  return {
    name,
    value,
    domain: url ? hostOf(url.host) : domainOf(given.domain ?? '', given.hostOnly),
    path: given.path || (url?.pathname.replace(/(?<=.)\/[^/]*$|(?<=^\/)[^/]*$/, '') ?? '/'),
    secure: given.secure ?? url?.protocol === 'https:',
    httpOnly: given.httpOnly ?? false,
    sameSite: !sameSite || sameSite === 'unspecified' ? undefined : SAME_SITE[sameSite],
    expiry: expiry < 0 ? undefined : Math.floor(inSeconds(expiry)),
    first_party: given.first_party || undefined,
    partition: hostOf(given.firstPartyDomain || (topLevel ?? '')) || undefined,
  };
}

/** The cookie's domain, with a leading dot if the cookie also goes to subdomains. */
function domainOf(written: string, hostOnly: boolean | null | undefined): string {
  const host = hostOf(written);
  const alone = hostOnly ?? !/^(https?:\/\/)?\./.test(written);
  return alone || host === '' || isIP(host) ? host : `.${host}`;
}

/** The host as the browser spells it, or empty if it is invalid. wget adds a port, and some add-ons write a URL. */
function hostOf(written: string): string {
  const bare = written.replace(/^(https?:\/\/)?\.?/, '');
  if (isIP(bare)) return bare;
  const url = URL.parse(`http://${bare}`);
  if (!url || url.username || url.password || !/^(\[.*\]|[\w-][\w.-]*)$/.test(url.hostname)) return '';
  return url.hostname.replace(/^\[|\]$/g, '');
}

/**
 * Tools that copy a browser's database keep its time unit. Read as seconds, an expired cookie would come back to life.
 */
function inSeconds(time: number): number {
  if (time >= 1e12 && time < 1e14) return time / 1000;
  return time >= 1e16 && time < 1e17 ? time / 1e6 - SECONDS_FROM_1601_TO_1970 : time;
}
