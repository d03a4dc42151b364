import { attributesOf, type OriginAttributes, siteOf } from '../gecko/first-party.js';

interface GeckoCookie {
  name: string;
  value: string;
  host: string;
  path: string;
  isSecure: boolean;
  isHttpOnly: boolean;
  isSession: boolean;
  expiry: number;
  sameSite: number;
  originAttributes: OriginAttributes;
}

declare const Ci: { nsICookie: { SCHEME_HTTPS: number; SCHEME_HTTP: number; SAMESITE_UNSET?: number } };
declare const Services: {
  cookies: {
    getCookiesWithOriginAttributes(pattern: string): GeckoCookie[];
    add(...fields: unknown[]): { errorString?: string } | undefined;
    remove(host: string, name: string, path: string, attributes: OriginAttributes): void;
  };
};

/** WebDriver's cookie, and the site under whose pages it is visible. */
export interface Cookie {
  name: string;
  value: string;
  /** With a leading dot, the cookie also goes to subdomains. */
  domain: string;
  path: string;
  secure: boolean;
  httpOnly: boolean;
  sameSite: (typeof SAME_SITE)[number];
  /** The expiry in seconds since the epoch. A session cookie has none. */
  expiry?: number;
  first_party: string;
}

export type NewCookie = Omit<Cookie, 'first_party' | 'sameSite'> & Partial<Pick<Cookie, 'first_party' | 'sameSite'>>;

const SAME_SITE = ['None', 'Lax', 'Strict'] as const;
/** Browsers shorten a cookie's life to 400 days, and newer releases refuse to store a longer one. */
const LONGEST_LIFE_SECONDS = 400 * 86_400;
const UNIT_PROBE = { host: 'expiry-unit.invalid', name: 'probe' };
let unit: number | undefined;

function stored(): GeckoCookie[] {
  return Services.cookies.getCookiesWithOriginAttributes(
    JSON.stringify({ privateBrowsingId: attributesOf('').privateBrowsingId }),
  );
}

/**
 * Gecko's cookie expiry is in seconds or milliseconds, depending on the release. A probe cookie tells which: its expiry
 * in seconds is long past if read as milliseconds.
 */
function unitsPerSecond(): number {
  if (unit !== undefined) return unit;
  const { host, name } = UNIT_PROBE;
  const inAnHour = Math.floor(Date.now() / 1000) + 3600;
  Services.cookies.add(
    host,
    '/',
    name,
    '1',
    true,
    true,
    false,
    inAnHour,
    attributesOf(host),
    1,
    Ci.nsICookie.SCHEME_HTTPS,
  );
  unit = stored().some((cookie) => cookie.host === host) ? 1 : 1000;
  Services.cookies.remove(host, name, '/', attributesOf(host));
  return unit;
}

/** The cookies under one first party, or under all. */
export function listCookies(site?: string): Cookie[] {
  const perSecond = unitsPerSecond();
  const live = stored().filter((cookie) => cookie.isSession || cookie.expiry / perSecond > Date.now() / 1000);
  const cookies = live.map((cookie) => ({
    name: cookie.name,
    value: cookie.value,
    domain: cookie.host,
    path: cookie.path,
    secure: cookie.isSecure,
    httpOnly: cookie.isHttpOnly,
    sameSite: SAME_SITE[cookie.sameSite] ?? 'None',
    expiry: cookie.isSession ? undefined : Math.floor(cookie.expiry / perSecond),
    first_party: cookie.originAttributes.firstPartyDomain || siteOf(cookie.host),
  }));
  const order = (cookie: Cookie): string => `${cookie.first_party} ${cookie.domain} ${cookie.name} ${cookie.path}`;
  return cookies
    .filter((cookie) => site === undefined || cookie.first_party === site)
    .sort((a, b) => order(a).localeCompare(order(b)));
}

/** Returns, for each cookie, why it was not stored, or null. */
export function addCookies(cookies: NewCookie[]): (string | null)[] {
  const refusals = cookies.map((cookie) => {
    try {
      return add(cookie);
    } catch {
      return 'the browser refused it';
    }
  });
  const key = (...parts: string[]): string => JSON.stringify(parts);
  const kept = new Set(stored().map(({ host, name, path }) => key(host, name, path)));
  return cookies.map(
    ({ domain, name, path }, index) =>
      refusals[index] ?? (kept.has(key(domain, name, path)) ? null : 'the browser did not keep it'),
  );
}

function add({ name, value, domain, path, secure, httpOnly, sameSite, expiry, first_party }: NewCookie): string | null {
  if (expiry !== undefined && expiry <= Date.now() / 1000) return 'it has expired';
  if (/[\p{Cc};=]/u.test(name) || /[\p{Cc};]/u.test(value + path))
    return 'its name, value or path holds a character that cookies cannot';
  const { SCHEME_HTTP, SCHEME_HTTPS, SAMESITE_UNSET = 0 } = Ci.nsICookie;
  // A cookie that set no SameSite is reported as None, which the browser takes only together with Secure.
  const policy =
    sameSite === undefined || (sameSite === 'None' && !secure) ? SAMESITE_UNSET : SAME_SITE.indexOf(sameSite);
  const until = Math.min(expiry ?? Infinity, Math.floor(Date.now() / 1000) + LONGEST_LIFE_SECONDS) * unitsPerSecond();
  const attributes = attributesOf(first_party ?? siteOf(domain));
  const schemes = secure ? SCHEME_HTTPS : SCHEME_HTTP | SCHEME_HTTPS;
  return (
    Services.cookies.add(
      domain,
      path,
      name,
      value,
      secure,
      httpOnly,
      expiry === undefined,
      until,
      attributes,
      policy,
      schemes,
    )?.errorString || null
  );
}

export function removeCookies(cookies: Cookie[]): void {
  for (const { domain, name, path, first_party } of cookies)
    Services.cookies.remove(domain, name, path, attributesOf(first_party));
}
