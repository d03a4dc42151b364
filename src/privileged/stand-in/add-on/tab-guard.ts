import { ask, question } from './prompts.js';
import { browser, domainOf, type WebRequest } from './web-extension.js';

const CREDENTIALS = /^(?:cookie|authorization)$/i;

/** Tabs that opened one another share one set. */
const ties = new Map<number, Set<number>>();
/** Whether the user let a site have its cookies beside certain others. */
const decisions = new Map<string, boolean>();

export function forgetDecisions(): void {
  decisions.clear();
}

/** Withholds cookies from a page while a related tab shows another site that may run scripts. It asks first about a POST. */
export function guardTabs(runsScripts: (url: string) => boolean): void {
  browser.webNavigation.onCreatedNavigationTarget.addListener(({ sourceTabId, tabId }) => {
    const related = (ties.get(sourceTabId) ?? new Set([sourceTabId])).add(tabId);
    ties.set(sourceTabId, related).set(tabId, related);
  });
  browser.tabs.onRemoved.addListener(cut);
  browser.webRequest.onBeforeSendHeaders.addListener(
    (request) => (ties.has(request.tabId) ? guard(request, runsScripts) : {}),
    { urls: ['*://*/*'], types: ['main_frame'] },
    ['blocking', 'requestHeaders'],
  );
}

function cut(tab: number): void {
  ties.get(tab)?.delete(tab);
  ties.delete(tab);
}

async function guard(request: WebRequest, runsScripts: (url: string) => boolean): Promise<object> {
  const { tabId, url, originUrl, method, requestHeaders } = request;
  const byHand = requestHeaders.some(({ name }) => name.toLowerCase() === 'sec-fetch-user');
  if (originUrl === undefined) cut(tabId);
  if (originUrl === undefined || (byHand && domainOf(originUrl) === domainOf(url))) return {};
  const anonymous = requestHeaders.filter(({ name }) => !CREDENTIALS.test(name));
  if (anonymous.length === requestHeaders.length) return {};

  const related = [...(ties.get(tabId) ?? [])].filter((id) => id !== tabId);
  const shown = await Promise.all(related.map(async (id) => (await browser.tabs.get(id)).url));
  const site = domainOf(url);
  const watching = shown.filter((other) => other.startsWith('http') && runsScripts(other)).map(domainOf);
  const others = watching.filter((other) => other !== site).join(', ');
  if (!others) return {};
  const pair = `${site} ${others}`;
  if (method === 'POST' && !decisions.has(pair)) {
    const message = `If you are logged in to ${site}, then ${others} might find out who you are.`;
    const option = await ask(question('TabGuard_title', message, ['TabGuard_optAnonymize', 'TabGuard_optAllow']));
    if (option === null) return { cancel: true };
    decisions.set(pair, option === 1);
  }
  return decisions.get(pair) ? {} : { requestHeaders: anonymous };
}
