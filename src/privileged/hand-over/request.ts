import { type BrowsingContext, tabIdOf } from '../gecko/contexts.js';
import { sendEvent } from '../tabs/session-events.js';
import { type Bar, type Outcome, showBar } from './bar.js';
import { personArrives, personLeaves } from './person.js';
import { pretendFocus, takeRealFocus } from './window-focus.js';

/** What the server hears of a hand-over, as the BiDi event `torbrowser-mcp.handOver`. */
export type HandOverNews = { what: 'answered'; outcome: Outcome } | { what: 'password'; value: string };

declare const gBrowser: {
  selectedBrowser: HTMLElement & { browsingContext: BrowsingContext | null };
  addProgressListener(listener: object): void;
  removeProgressListener(listener: object): void;
};

let bar: Bar | undefined;
const follower = { onLocationChange: (): void => bar?.showSite(siteInFront()) };

export function tellOfHandOver(news: HandOverNews): void {
  sendEvent('torbrowser-mcp.handOver', news);
}

/** Shows the request and gives the person the window. Returns the site that the request names. */
export async function beginHandOver(reason: string): Promise<string> {
  personArrives();
  bar = showBar(reason, (outcome) => tellOfHandOver({ what: 'answered', outcome }));
  follower.onLocationChange();
  gBrowser.addProgressListener(follower);
  await takeRealFocus();
  gBrowser.selectedBrowser.focus();
  return siteInFront();
}

/** Takes the window back. Returns the tab that the person left in front. */
export async function endHandOver(): Promise<string | undefined> {
  bar?.remove();
  bar = undefined;
  gBrowser.removeProgressListener(follower);
  personLeaves();
  await pretendFocus();
  gBrowser.selectedBrowser.focus();
  return tabIdOf(gBrowser.selectedBrowser);
}

/** The host of the front tab, in punycode so that one site cannot pass for another. */
function siteInFront(): string {
  const address = gBrowser.selectedBrowser.browsingContext?.currentURI?.spec ?? 'about:blank';
  const { protocol, host } = new URL(address);
  return /^https?:$/.test(protocol) ? host : `no website (${protocol})`;
}
