import { askDocument } from '../gecko/ask-document.js';
import { contextById } from '../gecko/contexts.js';

declare const Cc: Record<string, { getService(iface: unknown): unknown }>;
declare const Ci: { nsIEventListenerService: unknown };
declare const Cu: {
  waiveXrays(value: unknown): object;
  exportFunction(lent: (...args: never[]) => unknown, into: object, options: { defineAs: string }): void;
};
declare const window: {
  addEventListener(type: string, listener: (event: CustomEvent) => void, options: object, untrusted: boolean): void;
};

/**
 * Lets our sandbox in a document ask which elements have event listeners, which no web API tells. The sandbox collects
 * the functions with an event whose type is `mark`, a random name that the page never learns.
 */
export async function offerListenerCheck(context: string, mark: string): Promise<void> {
  await askDocument(contextById(context), awaitCollection, mark);
}

function awaitCollection(mark: string): void {
  const listeners = Cc['@mozilla.org/eventlistenerservice;1']?.getService(Ci.nsIEventListenerService) as {
    hasListenersFor(target: EventTarget, type: string): boolean;
    getListenerInfoFor(target: EventTarget): unknown[];
  };
  const hasListener = (target: EventTarget, ...types: string[]): boolean =>
    types.some((type) => listeners.hasListenersFor(target, type));
  const hasAnyListener = (target: EventTarget): boolean => listeners.getListenerInfoFor(target).length > 0;
  const handOver = ({ detail }: CustomEvent): void => {
    Cu.exportFunction(hasListener, Cu.waiveXrays(detail), { defineAs: 'hasListener' });
    Cu.exportFunction(hasAnyListener, Cu.waiveXrays(detail), { defineAs: 'hasAnyListener' });
  };
  window.addEventListener(mark, handOver, { once: true }, true);
}
