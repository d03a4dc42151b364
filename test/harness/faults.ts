import { until } from '../../src/support/wait.js';
import { descendantsOf, type ProcessInfo } from './processes.js';
import type { TestServer } from './server.js';
import type { Site } from './sites.js';

/** How soon a fault must be reported: well within the 50 s that a call gets. */
export const IN_GOOD_TIME_MS = 35_000;

const COMMANDS = {
  browser: /^\S+ --profile .* --marionette /,
  geckodriver: / --connect-existing /,
  tor: / __OwningControllerProcess /,
};

export type Victim = keyof typeof COMMANDS;

/** A process that this server started. The first match is taken, since a child that it has just forked looks the same. */
export function childOf(server: Pick<TestServer, 'pid'>, victim: Victim): ProcessInfo | undefined {
  return descendantsOf(server.pid).find(({ command }) => COMMANDS[victim].test(command));
}

/** The content process whose remote type holds `type`: a site's host name, or "extension". Needs --unsafe. */
export async function contentProcessOf(server: TestServer, type: string): Promise<number> {
  const script = 'ChromeUtils.getAllDOMProcesses().map(({ osPid, remoteType }) => ({ osPid, remoteType }))';
  const { result } = await server.call('browser_chrome_evaluate_unsafe', { script });
  const ours = descendantsOf(server.pid).map(({ pid }) => pid);
  const found = result.find(({ osPid, remoteType }) => remoteType?.includes(type) && ours.includes(osPid));
  if (!found) throw new Error(`No process for ${type} in ${JSON.stringify(result)}`);
  return found.osPid;
}

/** Starts a navigation to the site's `/hang`, which must never answer, and waits until the request is there. */
export async function navigateAndHang(server: Pick<TestServer, 'send'>, site: Site) {
  const seen = site.requests.length;
  const reply = server.send('browser_navigate', { url: site.url('/hang') });
  // A test that ends the server has no use for the reply.
  reply.catch(() => undefined);
  const arrived = () => site.requests.slice(seen).some(({ url }) => url === '/hang');
  await until(arrived, AbortSignal.timeout(110_000));
  return { reply };
}
