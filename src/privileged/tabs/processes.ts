import { type BrowsingContext as Context, tabIdOf } from '../gecko/contexts.js';
import { service } from '../gecko/gecko.js';
import { MessageFlood } from './message-flood.js';
import { onSessionEvent, sendEvent } from './session-events.js';

interface ContentProcess {
  osPid: number;
  childID: number;
  remoteType: string | null;
  canSend: boolean;
  getActor(name: string): { sendQuery(name: string): Promise<unknown> };
}

interface TabBrowser extends Element {
  browsingContext: Context | null;
}

interface Observed {
  ownerElement?: Element | null;
  QueryInterface(iface: unknown): { get(key: string): unknown; hasKey(key: string): boolean };
}

declare const BrowsingContext: { get(id: number): Context | null };
declare const ChromeUtils: { getAllDOMProcesses(): ContentProcess[] };
declare const Ci: { nsIPropertyBag2: unknown };
declare const Services: {
  obs: { addObserver(observer: (subject: Observed) => void, topic: string): void };
  wm: { getEnumerator(type: string): Iterable<{ gBrowser?: { browsers: TabBrowser[] } }> };
};

/** What the server hears of content processes, as the BiDi event `torbrowser-mcp.process`. */
export type ProcessNews =
  | { what: 'silent'; pid: number; tabs: string[] }
  | { what: 'answered'; pid: number }
  | { what: 'tabLost'; tab: string; fault: string }
  | { what: 'addOnsLost'; fault: string };

const PING_EVERY_MS = 500;
const ADD_ONS = 'extension';

function tell(news: ProcessNews): void {
  sendEvent('torbrowser-mcp.process', news);
}

/** BiDi has no event for a page that crashes or hangs, so we send our own down the session's socket. */
export function watchProcesses(): void {
  const flood = new MessageFlood();
  onSessionEvent((data) => {
    const pid = flood.count(data);
    if (pid !== undefined) endProcess(pid, 'flooded the browser with messages');
  });

  let addOnsChild: number | undefined;
  const missedRounds = new Map<number, number>();
  const pingAll = (): void => {
    for (const child of contentProcesses()) {
      const pid = child.osPid;
      if (child.remoteType === ADD_ONS) addOnsChild = child.childID;
      const missed = missedRounds.get(pid);
      if (missed !== undefined) {
        missedRounds.set(pid, missed + 1);
        tell({ what: 'silent', pid, tabs: tabsWhere((tab) => pidsIn(tab).includes(pid)) });
        continue;
      }
      missedRounds.set(pid, 0);
      void ping(child).then(() => {
        if (missedRounds.get(pid)) tell({ what: 'answered', pid });
        missedRounds.delete(pid);
        flood.answered(pid);
      });
    }
  };
  pingAll();
  setInterval(pingAll, PING_EVERY_MS);

  Services.obs.addObserver(({ ownerElement }) => {
    const tab = ownerElement && tabIdOf(ownerElement);
    // Only the event that follows says whether it was the tab's own process or a frame's.
    const crashed = ({ isTopFrame }: Event & { isTopFrame?: boolean }): void => {
      if (tab && isTopFrame) tell({ what: 'tabLost', tab, fault: 'crashed' });
    };
    ownerElement?.addEventListener('oop-browser-crashed', crashed, { once: true });
  }, 'oop-frameloader-crashed');
  Services.obs.addObserver((subject) => {
    const facts = subject.QueryInterface(Ci.nsIPropertyBag2);
    if (facts.hasKey('abnormal') && facts.get('childID') === addOnsChild)
      tell({ what: 'addOnsLost', fault: 'crashed' });
  }, 'ipc:content-shutdown');
}

/**
 * Kills a content process, the only way to stop a page that never yields. Says whether a surviving tab lost a frame.
 */
export function endProcess(pid: number, fault: string): boolean {
  const child = contentProcesses().find(({ osPid }) => osPid === pid);
  if (!child) return false;
  if (child.remoteType === ADD_ONS) tell({ what: 'addOnsLost', fault });
  for (const tab of tabsWhere((each) => pidsIn(each)[0] === pid)) tell({ what: 'tabLost', tab, fault });
  const framed = tabsWhere((tab) => pidsIn(tab).indexOf(pid) > 0).length > 0;
  (service('@mozilla.org/processtools-service;1', 'nsIProcessToolsService') as { kill(pid: number): void }).kill(pid);
  return framed;
}

/** Ends the process of the page in a browsing context, which is named by Gecko's own id. */
export function endPage(contextId: number, fault: string): void {
  const pid = BrowsingContext.get(contextId)?.currentWindowGlobal?.osPid;
  if (pid !== undefined) endProcess(pid, fault);
}

// The parent process is in the list too, with no remote type.
function contentProcesses(): ContentProcess[] {
  return ChromeUtils.getAllDOMProcesses().filter((child) => child.remoteType && child.canSend && child.osPid > 0);
}

// Every process has the ContentPrefs actor, which gives an empty reply to an unknown message. An error counts too.
async function ping(child: ContentProcess): Promise<void> {
  try {
    await child.getActor('ContentPrefs').sendQuery('torbrowser-mcp:ping');
  } catch {
    // The process has ended.
  }
}

function tabsWhere(test: (tab: TabBrowser) => boolean): string[] {
  const tabs = [...Services.wm.getEnumerator('navigator:browser')].flatMap(({ gBrowser }) => gBrowser?.browsers ?? []);
  return tabs.filter(test).flatMap((tab) => tabIdOf(tab) ?? []);
}

/** The process of each document in a tab, its own first. */
function pidsIn({ browsingContext }: TabBrowser): (number | undefined)[] {
  return (browsingContext?.getAllBrowsingContextsInSubtree() ?? []).map((each) => each.currentWindowGlobal?.osPid);
}
