import type { SeenStream } from '../../tor/circuits/stream-watch.js';
import { ownerOf } from '../../tor/sites.js';
import type { Browser } from '../browser.js';
import { protectionsOf } from './proxy-check.js';

/** Whether this browser opened a stream, and not another Tor Browser on the same tor. Only SOCKS passwords differ. */
export async function madeBy(browser: Browser | undefined, stream: SeenStream): Promise<boolean> {
  const url = `https://${ownerOf(stream.socksUsername)?.site ?? ''}/`;
  if (!browser || !URL.canParse(url)) return false;
  const [route] = await protectionsOf(browser)('routesOf', [url]);
  return route?.password !== undefined && route.password === stream.socksPassword;
}
