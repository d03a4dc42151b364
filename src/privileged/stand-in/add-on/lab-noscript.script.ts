// The background page of the add-on that stands in for NoScript.
import { filterInjections } from './injection-filter.js';
import { allows, contentSecurityPolicy, type Policy, START_UP_POLICY } from './policy.js';
import { ask } from './prompts.js';
import { forgetDecisions, guardTabs } from './tab-guard.js';
import { browser, onMessage, type WebRequest } from './web-extension.js';

let policy = START_UP_POLICY;

function restrictDocument({ url, responseHeaders }: WebRequest): object {
  const value = contentSecurityPolicy(policy, url);
  return value ? { responseHeaders: [...responseHeaders, { name: 'Content-Security-Policy', value }] } : {};
}

async function adopt(sent: Policy): Promise<void> {
  policy = sent;
  const js = [{ code: `var policy = ${JSON.stringify(sent)};` }, { file: '/content/content.js' }];
  await browser.contentScripts.register({ matches: ['*://*/*'], js, allFrames: true, runAt: 'document_start' });
}

browser.webRequest.onHeadersReceived.addListener(
  restrictDocument,
  { urls: ['<all_urls>'], types: ['main_frame', 'sub_frame', 'object'] },
  ['blocking', 'responseHeaders'],
);
browser.webRequest.onBeforeRequest.addListener(
  ({ url, type }) => ({ cancel: !allows(policy, url, type) }),
  { urls: ['*://*/*'], types: ['media', 'font', 'object'] },
  ['blocking'],
);
filterInjections();
guardTabs((url) => allows(policy, url, 'script'));

onMessage('updateSettings', async (settings) => {
  if (settings.command === 'tg-forget') forgetDecisions();
  if (settings.policy) await adopt(settings.policy as Policy);
});
onMessage('blockedObjects', ({ url }) => ask({ title: 'NoScript Blocked Objects', message: String(url), options: [] }));

// The round trip puts the listeners in force in the parent process first. Only the browser hears this, and it does not reply.
browser.runtime
  .getPlatformInfo()
  .then(() => browser.runtime.sendMessage({ __meta: { name: 'started' } }))
  .catch(() => undefined);
