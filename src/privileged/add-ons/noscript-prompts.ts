import { messageAddOn } from '../gecko/add-on-messages.js';
import { describeRequest, type DocumentChannel, heldRequests } from './document-requests.js';
import { submitAgain } from './form-data.js';
import { tell, type Warning } from './interference.js';

interface AddOn {
  getURL(path: string): string;
  localize(text: string): string;
}

interface Prompt {
  id: number;
  features: { title: string; message: string; options: { label: string }[] };
}

declare const WebExtensionPolicy: { getByID(id: string): AddOn | null };

/** NoScript's message keys for each warning's title and its Allow answer. The texts themselves are translated. */
const WARNINGS = [
  { kind: 'script_injection', title: 'XSS_promptTitle', allow: 'XSS_optAllow' },
  { kind: 'identity_leak', title: 'TabGuard_title', allow: 'TabGuard_optAllow' },
] as const;
const CLOSED = { button: -1, option: null, checks: [] };

let permitted: { tab: string; url: string; undo?: () => Promise<unknown> } | undefined;
let blockedForm: DocumentChannel | undefined;

/** Until `endPermit`, a warning about this very address in this tab is answered with Allow. */
export function permit(tab: string, url: string): void {
  permitted = { tab, url };
}

export async function endPermit(): Promise<void> {
  const undo = permitted?.undo;
  permitted = undefined;
  await undo?.();
}

/** Sends the last blocked form again. Gives false unless the last blocked request was a POST to this address. */
export function resendBlockedForm(tab: string, url: string): boolean {
  if (!blockedForm || !sameAddress(blockedForm.URI.spec, url)) return false;
  submitAgain(blockedForm, tab);
  blockedForm = undefined;
  return true;
}

export function forgetBlockedForm(): void {
  blockedForm = undefined;
}

/** Answers the prompt at `url`, which NoScript then closes. Gives false if it is neither of NoScript's two warnings. */
export async function answerNoScriptPrompt(id: string, url: string): Promise<boolean> {
  const noscript = WebExtensionPolicy.getByID(id);
  if (!noscript || !url.startsWith(noscript.getURL('ui/prompt.html'))) return false;
  const send = (name: string, content: object = {}): ReturnType<typeof messageAddOn> =>
    messageAddOn(id, { ...content, __meta: { name } });
  const textOf = (name: string): string => noscript.localize(`__MSG_${name}__`);
  const prompt = (await send('getPromptData'))?.value as Prompt | undefined;
  const known = WARNINGS.find(({ title }) => textOf(title) === prompt?.features.title);
  if (!prompt || !known) return false;

  const { title, message, options } = prompt.features;
  const warning = { kind: known.kind, title, message };
  const channel = requestBehind(warning);
  const request = channel && describeRequest(channel);
  const allow = options.findIndex(({ label }) => label === textOf(known.allow));
  let result: object = CLOSED;
  if (request && request.context === permitted?.tab && sameAddress(request.url, permitted.url) && allow !== -1) {
    result = { ...CLOSED, button: 0, option: allow };
    // NoScript remembers an Allow of this warning for the two sites, so it is undone later with "Forget decisions".
    if (known.kind === 'identity_leak') permitted.undo = () => send('updateSettings', { command: 'tg-forget' });
  } else {
    if (request) blockedForm = request.method === 'POST' ? channel : undefined;
    tell({ what: 'blocked', warning, request });
  }
  // The reply is not awaited: it may never come, since one of the windows that get the message is closing.
  send('promptDone', { id: prompt.id, result }).catch(() => undefined);
  return true;
}

/** A warning names its request only in prose: by the unescaped address, or for a form by its origin or domain. */
function requestBehind({ kind, message }: Warning): DocumentChannel | undefined {
  const words = message.split(/[\s,]+/).map((word) => word.replace(/\.$/, ''));
  const names = ({ URI }: DocumentChannel): boolean => {
    const { origin, hostname } = new URL(URI.spec);
    return kind === 'identity_leak'
      ? words.some((word) => `.${hostname}`.endsWith(`.${word}`))
      : message.includes(origin);
  };
  const held = heldRequests().filter(names);
  const quotes = ({ URI }: DocumentChannel): boolean => message.includes(unescapeBytes(URI.spec));
  return held.find(quotes) ?? held.find(({ requestMethod }) => requestMethod === 'POST');
}

function unescapeBytes(url: string): string {
  return url.replace(/%u([\da-f]{4})|%([\da-f]{2})/gi, (_all, wide?: string, byte?: string) =>
    String.fromCharCode(parseInt(wide ?? byte ?? '', 16)),
  );
}

/** Ignores the scheme, which HTTPS-Only Mode may have changed. */
function sameAddress(one: string, other: string): boolean {
  return one.replace(/^https?/, '') === other.replace(/^https?/, '');
}
