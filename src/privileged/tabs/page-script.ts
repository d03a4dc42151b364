// Each content process compiles our page script once, and offers it to all its documents from then on. Our sandbox in a
// document collects it with an event whose type is a random key that no page ever learns.
import { askDocument } from '../gecko/ask-document.js';
import { contextById } from '../gecko/contexts.js';

interface ContentWindow {
  document: Document;
  docShell: { QueryInterface(iface: unknown): { loadGroup: { requests: Iterable<OpenRequest> } } };
  InspectorUtils: { getAllStyleSheets(document: Document, documentOnly: boolean): CSSStyleSheet[] };
  addEventListener(type: string, listener: (event: CustomEvent) => void, options: object, untrusted: boolean): void;
}

interface OpenRequest {
  loadInfo?: { externalContentPolicyType: number };
}

interface Offer {
  to: (view: ContentWindow) => void;
  hasScript: boolean;
}

/** The shared global of Gecko's system modules, which lasts as long as its process. */
interface SystemGlobal {
  ChromeUtils: {
    compileScript(url: string, options: { filename: string }): Promise<{ executeInGlobal(global: object): void }>;
  };
  Services: { obs: { addObserver(observer: Offer['to'], topic: string): void } };
  torbrowserMcpOffer?: Promise<Offer>;
}

declare const Cc: Record<string, { getService(iface: unknown): unknown }>;
declare const Ci: {
  nsIEventListenerService: unknown;
  nsIDocumentLoader: unknown;
  nsIChannel: new () => OpenRequest;
  nsIContentPolicy: Record<'TYPE_FETCH' | 'TYPE_XMLHTTPREQUEST' | 'TYPE_SCRIPT', number>;
};
declare const ChromeUtils: { importESModule(url: string): { AppConstants: object } };
declare const Cu: {
  waiveXrays(value: unknown): object;
  getGlobalForObject(value: unknown): object;
  exportFunction(lent: (...args: never[]) => unknown, into: object, options: { defineAs: string }): void;
};
declare const window: ContentWindow;

let kept = { key: '', source: '' };

export function keepPageScript(key: string, source: string): void {
  kept = { key, source };
}

/**
 * Offers the compiled script to a document, compiling it first in a new process. Gives false if the script has to be
 * sent as text.
 */
export async function offerPageScript(context: string): Promise<boolean> {
  const offer = (source: string): Promise<unknown> => askDocument(contextById(context), makeOffer, kept.key, source);
  const answer = await offer('');
  return (answer === 'needs source' ? await offer(kept.source) : answer) === true;
}

async function makeOffer(key: string, source: string): Promise<boolean | 'needs source'> {
  const { AppConstants } = ChromeUtils.importESModule('resource://gre/modules/AppConstants.sys.mjs');
  const system = Cu.getGlobalForObject(AppConstants) as SystemGlobal;
  if (!system.torbrowserMcpOffer && !source) return 'needs source';

  const listeners = Cc['@mozilla.org/eventlistenerservice;1']?.getService(Ci.nsIEventListenerService) as {
    hasListenersFor(target: EventTarget, type: string): boolean;
    getListenerInfoFor(target: EventTarget): unknown[];
  };
  /** Privileged functions that are lent to the page script, and that tell what no web API does. */
  const lentIn = (view: ContentWindow): Record<string, (...args: never[]) => unknown> => ({
    hasListener: (target: EventTarget, ...types: string[]) =>
      types.some((type) => listeners.hasListenersFor(target, type)),
    hasAnyListener: (target: EventTarget) => listeners.getListenerInfoFor(target).length > 0,
    isFetching: () => {
      const { TYPE_FETCH, TYPE_XMLHTTPREQUEST, TYPE_SCRIPT } = Ci.nsIContentPolicy;
      return [...view.docShell.QueryInterface(Ci.nsIDocumentLoader).loadGroup.requests].some(
        (request) =>
          request instanceof Ci.nsIChannel &&
          [TYPE_FETCH, TYPE_XMLHTTPREQUEST, TYPE_SCRIPT].includes(request.loadInfo?.externalContentPolicyType ?? -1),
      );
    },
    rulesOf: (sheet: CSSStyleSheet) => sheet.cssRules,
    adoptedSheet: (index: number) =>
      view.InspectorUtils.getAllStyleSheets(view.document, true).filter(
        (sheet) => !sheet.ownerNode && !sheet.ownerRule,
      )[index],
  });
  const prepare = async (): Promise<Offer> => {
    const url = `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`;
    // A page's listener that we trigger can read the stack, and stacks leave out frames from a file named
    // "self-hosted".
    const script = await system.ChromeUtils.compileScript(url, { filename: 'self-hosted' }).catch(() => undefined);
    const handOver = ({ detail, target }: CustomEvent): void => {
      for (const [name, lent] of Object.entries(lentIn(target as unknown as ContentWindow)))
        Cu.exportFunction(lent, Cu.waiveXrays(detail), { defineAs: name });
      script?.executeInGlobal(Cu.getGlobalForObject(detail));
    };
    const to = (view: ContentWindow): void => view.addEventListener(key, handOver, { once: true }, true);
    system.Services.obs.addObserver(to, 'content-document-global-created');
    return { to, hasScript: script !== undefined };
  };
  const offer = await (system.torbrowserMcpOffer ??= prepare());
  offer.to(window);
  return offer.hasScript;
}
