// Keeps a crawl's tabs on the sites that it was given, wherever a server or a page redirects them.
import { type BrowsingContext, contextById } from '../gecko/contexts.js';

interface Channel {
  QueryInterface(iface: unknown): Channel;
  URI: { spec: string; asciiHostPort: string };
  loadInfo: { externalContentPolicyType: number; targetBrowsingContext: BrowsingContext | null };
  cancel(reason: number): void;
}

declare const Ci: { nsIHttpChannel: unknown; nsIContentPolicy: { TYPE_DOCUMENT: number } };
declare const Cr: { NS_BINDING_ABORTED: number };
declare const Services: { obs: { addObserver(observer: (subject: Channel) => void, topic: string): void } };

/** Far more than are ever open at once. */
const MOST_REMEMBERED = 200;

/** By Gecko's id of the tab, oldest first. */
const confined = new Map<number | undefined, { hosts: string[]; refused?: string }>();

export function confine({ browserId }: BrowsingContext, hosts: string[]): void {
  if (confined.size === 0) watch();
  confined.set(browserId, { hosts });
  if (confined.size > MOST_REMEMBERED) confined.delete(confined.keys().next().value);
}

/** The address on another host to which the tab was last sent. */
export function refusedIn(id: string): string | undefined {
  return confined.get(contextById(id)?.browserId)?.refused;
}

function watch(): void {
  // Read now, since the window that lends these globals can be closed while the browser runs on.
  const { nsIHttpChannel } = Ci;
  const { TYPE_DOCUMENT } = Ci.nsIContentPolicy;
  // This reason shows no error page, so a page whose script tried to leave can still be read.
  const { NS_BINDING_ABORTED } = Cr;
  Services.obs.addObserver((subject) => {
    const channel = subject.QueryInterface(nsIHttpChannel);
    if (channel.loadInfo.externalContentPolicyType !== TYPE_DOCUMENT) return;
    const tab = confined.get(channel.loadInfo.targetBrowsingContext?.browserId);
    if (!tab || tab.hosts.includes(channel.URI.asciiHostPort)) return;
    tab.refused = channel.URI.spec;
    channel.cancel(NS_BINDING_ABORTED);
  }, 'http-on-before-connect');
}
