// Keeps a crawl's tabs on the sites that it was given, wherever a server or a page redirects them.
import { type BrowsingContext, contextById } from '../gecko/contexts.js';

export interface Confinement {
  /** The tab goes to no page of any other host. */
  hosts: string[];
  /** Cached documents and their data are used only after the site has revalidated them. */
  revalidates: boolean;
}

interface Channel {
  QueryInterface(iface: unknown): Channel;
  URI: { spec: string; asciiHostPort: string };
  loadFlags: number;
  loadInfo: { externalContentPolicyType: number; targetBrowsingContext: BrowsingContext | null };
  cancel(reason: number): void;
}

declare const Ci: {
  nsIHttpChannel: unknown;
  nsIRequest: { VALIDATE_ALWAYS: number };
  nsIContentPolicy: Record<'TYPE_DOCUMENT' | 'TYPE_SUBDOCUMENT' | 'TYPE_FETCH' | 'TYPE_XMLHTTPREQUEST', number>;
};
declare const Cr: { NS_BINDING_ABORTED: number };
declare const Services: { obs: { addObserver(observer: (subject: Channel) => void, topic: string): void } };

/** The confined tabs, by Gecko's id of the tab, which its frames share. */
const confined = new Map<number | undefined, Confinement & { id: string; refused?: string }>();
let isWatching = false;

export function confine(id: string, confinement: Confinement): void {
  if (!isWatching) watch();
  isWatching = true;
  for (const [key, tab] of confined) if (!contextById(tab.id)) confined.delete(key);
  const context = contextById(id);
  if (context) confined.set(context.browserId, { ...confinement, id });
}

/** The address on another host to which the tab was sent since its last permitted request for a page. */
export function refusedIn(id: string): string | undefined {
  return confined.get(contextById(id)?.browserId)?.refused;
}

function watch(): void {
  // These globals are read now, since their window can be closed while the browser runs on.
  const { nsIHttpChannel } = Ci;
  const { VALIDATE_ALWAYS } = Ci.nsIRequest;
  const { TYPE_DOCUMENT, TYPE_SUBDOCUMENT, TYPE_FETCH, TYPE_XMLHTTPREQUEST } = Ci.nsIContentPolicy;
  const withText = [TYPE_DOCUMENT, TYPE_SUBDOCUMENT, TYPE_FETCH, TYPE_XMLHTTPREQUEST];
  // Cancelling with this code shows no error page, so a page whose script tried to leave can still be read.
  const { NS_BINDING_ABORTED } = Cr;
  Services.obs.addObserver((subject) => {
    const channel = subject.QueryInterface(nsIHttpChannel);
    const { externalContentPolicyType: type, targetBrowsingContext } = channel.loadInfo;
    const tab = withText.includes(type) && confined.get(targetBrowsingContext?.browserId);
    if (!tab) return;
    if (tab.revalidates) channel.loadFlags |= VALIDATE_ALWAYS;
    if (type !== TYPE_DOCUMENT) return;
    tab.refused = tab.hosts.includes(channel.URI.asciiHostPort) ? undefined : channel.URI.spec;
    if (tab.refused) channel.cancel(NS_BINDING_ABORTED);
  }, 'http-on-before-connect');
}
