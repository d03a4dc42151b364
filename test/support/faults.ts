import { descendantsOf, type ProcessInfo } from './processes.js';
import type { TestServer } from './server.js';

const COMMANDS = {
  browser: /^\S+ --profile .* --marionette /,
  geckodriver: / --connect-existing /,
  tor: / __OwningControllerProcess /,
};

export type Victim = keyof typeof COMMANDS;

/** A process that this server started. */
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
