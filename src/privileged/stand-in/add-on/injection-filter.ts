import { ask, question } from './prompts.js';
import { browser, domainOf, type WebRequest } from './web-extension.js';

/** A small part of what NoScript takes for script. */
const LIKE_SCRIPT = /<script|<\w[^>]*\son\w+\s*=|\b(?:alert|eval|setTimeout)\(|\.prototype\.\w+\(/i;
const OPTIONS = ['XSS_optBlock', 'XSS_optAlwaysBlock', 'XSS_optAllow', 'XSS_optAlwaysAllow'];

/** Open prompts, by source and destination site. Each holds up every later request between the two. */
const questions = new Map<string, Promise<unknown>>();

/** Asks about a typed or cross-site request for a document whose address or form looks like script. */
export function filterInjections(): void {
  const documents = { urls: ['*://*/*'], types: ['main_frame', 'sub_frame'] };
  browser.webRequest.onBeforeRequest.addListener(check, documents, ['blocking', 'requestBody']);
}

async function check({ url, originUrl, requestBody }: WebRequest): Promise<object> {
  const [from, to] = [originUrl ? new URL(originUrl).origin : '', new URL(url).origin];
  await questions.get(`${from} ${to}`);
  if (from === to || (from.startsWith('https:') && domainOf(from) === domainOf(to))) return {};
  const address = url.replace(/%([\da-f]{2})/gi, (_all, byte: string) => String.fromCharCode(parseInt(byte, 16)));
  const fields = Object.values(requestBody?.formData ?? {}).flat();
  const data = [`(URL) ${address}`, ...fields.map((value) => `(POST) ${value}`)].filter((text) =>
    LIKE_SCRIPT.test(text),
  );
  if (data.length === 0) return {};
  const message = `A request from ${from || '[...]'} to ${to} may carry a script.\n${data.join(',')}`;
  const answer = ask(question('XSS_promptTitle', message, OPTIONS));
  questions.set(`${from} ${to}`, answer);
  return { cancel: ((await answer) ?? 0) < OPTIONS.indexOf('XSS_optAllow') };
}
