import { randomBytes } from 'node:crypto';
import type { SocksCredentials } from '../common/socks-credentials.js';

const OUR_CONTEXT = 'http';
/** The prefix of each SOCKS password that this process makes. Only tor sees it. */
const OUR_MARK = randomBytes(8).toString('hex');

/** The first party that Tor Browser isolates a host under: its registrable domain, or the host if it has none. */
export async function siteOf(hostname: string): Promise<string> {
  const { getPublicSuffix } = await import('tough-cookie');
  return getPublicSuffix(hostname.replace(/\.$/, ''), { allowSpecialUseDomain: true, ignoreError: true }) ?? hostname;
}

/** Reads a SOCKS username of Tor Browser's form, `site:container`, which ours follow. */
export function ownerOf(socksUsername: string | undefined): { site: string; user: 'browser' | 'http' } | undefined {
  const [, site, context] = /^(.+):(\w+)$/.exec(socksUsername ?? '') ?? [];
  return site === undefined ? undefined : { site, user: context === OUR_CONTEXT ? 'http' : 'browser' };
}

/** Credentials that no stream has had, and so a circuit of their own. */
export function freshCredentials(site: string): SocksCredentials {
  // A SOCKS username holds 255 bytes.
  return { username: `${site.slice(-250)}:${OUR_CONTEXT}`, password: OUR_MARK + randomBytes(24).toString('hex') };
}

/** Whether `freshCredentials` made this password here, and not in another program on the same tor. */
export function isOurPassword(password: string | undefined): boolean {
  return password?.startsWith(OUR_MARK) ?? false;
}
