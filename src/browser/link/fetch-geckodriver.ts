import { download } from '../../bundle/download.js';
import { cacheGeckodriver, pinnedGeckodriver, WITHOUT_DOWNLOAD } from '../../bundle/geckodriver-download.js';
import { messageOf, ToolError } from '../../common/errors.js';
import { backgroundWait } from '../../support/wait.js';
import { siteAgent } from '../../tor/http/exchange.js';
import { freshCredentials } from '../../tor/sites.js';
import type { LaunchPlan } from '../launch/plan.js';

const TIME_LIMIT_MS = 10 * 60_000;
const LARGEST_ARCHIVE = 64 * 2 ** 20;

/** Downloads geckodriver into the cache through tor, on a circuit of its own, and gives its path. */
export async function fetchGeckodriver(
  { tor, urls, notice }: Pick<LaunchPlan, 'tor' | 'urls' | 'notice'>,
  release = pinnedGeckodriver(),
): Promise<string> {
  const wait = backgroundWait(TIME_LIMIT_MS);
  // This uses tor's own SOCKS address, since the plan's may be that of the intercepting proxy.
  const agent = siteAgent(await tor.socks(), freshCredentials(new URL(release.url).hostname));
  const permit = (url: URL): Promise<void> => urls.checkNavigation(url);
  const archive = await tor
    .during(wait, async (inner) => {
      await tor.ready(inner);
      return download(release.url, { agent, permit, signal: inner.signal, maxBytes: LARGEST_ARCHIVE });
    })
    .catch((error: unknown) => {
      const cause = `No geckodriver found, and its download through Tor failed: ${messageOf(error)}`;
      throw new ToolError('geckodriver_not_found', `${cause} ${WITHOUT_DOWNLOAD}`);
    })
    .finally(() => agent.destroy());
  const program = await cacheGeckodriver(archive, release);
  notice(`geckodriver ${release.version} was downloaded through Tor and kept in the cache.`);
  return program;
}
