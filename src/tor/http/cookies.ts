import { Cookie, CookieJar, MemoryCookieStore } from 'tough-cookie';
import { isSecure } from './headers.js';

const LARGEST_COOKIE = 4096;

/** How a request relates to the site that led to it, which decides what SameSite cookies it gets. */
export type SameSiteContext = 'strict' | 'lax' | 'none';

/** A cookie of the browser's. `domain` starts with a dot when it covers subdomains. */
export interface BrowserCookie {
  name: string;
  value: string;
  domain: string;
  path: string;
  secure: boolean;
  sameSite: string;
  /** Epoch seconds. */
  expiry?: number;
}

/** Cookies by RFC 6265. Every request here is a first-party one, so no site sees another's. */
export class Cookies {
  readonly #store = new MemoryCookieStore();
  readonly #jar = new CookieJar(this.#store, { looseMode: true, allowSecureOnLocal: false });

  header(url: URL, sameSiteContext: SameSiteContext): Promise<string> {
    return this.#jar.getCookieString(asSeenByJar(url), { sameSiteContext });
  }

  async take(url: URL, setCookies: readonly string[]): Promise<void> {
    for (const line of setCookies) {
      const cookie = line.length <= LARGEST_COOKIE ? Cookie.parse(line, { loose: true }) : undefined;
      if (!cookie || (cookie.secure && !isSecure(url))) continue;
      await this.#jar.setCookie(cookie, asSeenByJar(url), { ignoreError: true });
    }
  }

  async adopt(cookies: readonly BrowserCookie[]): Promise<void> {
    for (const { name, value, domain, path, secure, sameSite, expiry } of cookies) {
      const scope = { domain: domain.replace(/^\./, ''), hostOnly: !domain.startsWith('.'), path };
      const expires = expiry === undefined ? undefined : new Date(expiry * 1000);
      // Header text is bytes, and the browser's cookies are UTF-8.
      const [key, bytes] = [name, value].map((text) => Buffer.from(text).toString('latin1'));
      await this.#store.putCookie(
        new Cookie({ key, value: bytes, ...scope, secure, sameSite: sameSite.toLowerCase(), expires }),
      );
    }
  }

  /** The unexpired cookies, as `{host: {name: value}}`. */
  async summary(): Promise<Record<string, Record<string, string>>> {
    const live = (await this.#store.getAllCookies()).filter((cookie) => (cookie.expiryTime() ?? Infinity) > Date.now());
    const on = (host: string): Record<string, string> =>
      Object.fromEntries(live.filter(({ domain }) => domain === host).map(({ key, value }) => [key, value]));
    return Object.fromEntries(live.map(({ domain }) => [domain ?? '', on(domain ?? '')]));
  }
}

function asSeenByJar(url: URL): string {
  return `${isSecure(url) ? 'https' : 'http'}://${url.host}${url.pathname}`;
}
