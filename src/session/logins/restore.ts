import type { Browser } from '../../browser/browser.js';
import type { Item } from '../../page/storage-items.js';
import type { NewCookie } from '../../privileged/identity/cookies.js';
import type * as StateScript from '../../privileged/identity/state.script.js';
import { messageOf } from '../../common/errors.js';
import type { FileCookie } from './cookie-file.js';
import type { LoadedState } from './state-file.js';

export const EXPIRED = 'it has expired';

export interface Applied {
  cookies: number;
  origins: string[];
  skipped: { origin: string; reason: string }[];
  skipped_cookies: { name: string; domain: string; reason: string }[];
}

/** The page that is open while a state is restored. */
export interface OpenPage {
  origin: string | undefined;
  set(area: 'localStorage' | 'sessionStorage', items: Item[]): Promise<unknown>;
  /** Throws if the call cannot go on. */
  checkUsable(): void;
}

/** Adds a file's cookies and storage to the browser's, and says what it left out. */
export async function restoreState(browser: Browser, state: LoadedState, page?: OpenPage): Promise<Applied> {
  const refused = await restoreCookies(browser, state.cookies);
  return {
    cookies: state.cookies.length - refused.length,
    ...(await restoreOrigins(browser, state.origins, page)),
    skipped_cookies: refused,
  };
}

async function restoreCookies(browser: Browser, cookies: FileCookie[]): Promise<Applied['skipped_cookies']> {
  const script = browser.chromeScript<typeof StateScript>('state');
  const sites = new Map<string | undefined, string>();
  const reasons = new Map<number, string>();
  const placed = new Map<string, { index: number; cookie: NewCookie }>();
  for (const [index, { partition, fault, ...given }] of cookies.entries()) {
    if (partition && !sites.has(partition)) sites.set(partition, await script('siteOf', partition));
    const cookie = { ...given, first_party: given.first_party ?? sites.get(partition) };
    if (fault !== undefined) reasons.set(index, fault);
    else if (cookie.domain === '') reasons.set(index, 'the file names no valid host for it');
    else if ((cookie.expiry ?? Infinity) <= Date.now() / 1000) reasons.set(index, EXPIRED);
    else {
      // An export of several containers has the same cookie once for each.
      const key = JSON.stringify([cookie.first_party, cookie.domain, cookie.path, cookie.name]);
      const earlier = placed.get(key);
      if (earlier) reasons.set(earlier.index, 'a later cookie in the file replaces it');
      placed.set(key, { index, cookie });
    }
  }
  const sent = [...placed.values()];
  const refusals = await script(
    'addCookies',
    sent.map(({ cookie }) => cookie),
  );
  sent.forEach(({ index }, place) => refusals[place] && reasons.set(index, refusals[place]));
  return cookies.flatMap(({ name, domain }, index) => {
    const reason = reasons.get(index);
    return reason === undefined ? [] : { name, domain, reason };
  });
}

async function restoreOrigins(
  browser: Browser,
  entries: LoadedState['origins'],
  page: OpenPage | undefined,
): Promise<Pick<Applied, 'origins' | 'skipped'>> {
  const origins: string[] = [];
  const skipped: Applied['skipped'] = [];
  for (const entry of entries) {
    const skip = (reason: string): void => void skipped.push({ origin: entry.origin, reason });
    try {
      if (!/^https?:/i.test(entry.origin) || !URL.canParse(entry.origin))
        throw new Error('It is not an http(s) origin.');
      const { origin } = new URL(entry.origin);
      const open = origin === page?.origin ? page : undefined;
      // If the origin's page is open, its storage is set through that page, which may hold a cached snapshot.
      if (open) await open.set('localStorage', entry.local_storage);
      else await browser.chromeScript<typeof StateScript>('state')('setLocalItems', origin, entry.local_storage);
      browser.tabs.visitedOrigins.add(origin);
      origins.push(origin);
      if (open) await open.set('sessionStorage', entry.session_storage);
      else if (entry.session_storage.length > 0)
        skip(`Its sessionStorage belongs to a tab${page ? ': open the site, then restore again' : ''}.`);
    } catch (error) {
      page?.checkUsable();
      skip(messageOf(error));
    }
    if (entry.unread.length > 0) skip(`Its ${entry.unread.join(', ')} cannot be restored.`);
  }
  return { origins, skipped };
}
