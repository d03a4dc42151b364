import { type BrowsingContext, contextById, type WindowGlobal } from '../gecko/contexts.js';

/**
 * When a frame moves to another site's process on a busy machine, Firefox can end up with no current window for it,
 * for good, although its document has loaded. WebDriver then refuses the frame, so this names that window again.
 */
export function recoverLostWindow(frame: BrowsingContext | undefined): void {
  if (!frame || frame.currentWindowGlobal) return;
  const native = Object.getPrototypeOf(frame) as object;
  Object.defineProperty(frame, 'currentWindowGlobal', {
    configurable: true,
    get: (): WindowGlobal | null =>
      (Reflect.get(native, 'currentWindowGlobal', frame) as WindowGlobal | null) ??
      frame.getWindowGlobals().findLast(({ isInitialDocument }) => !isInitialDocument) ??
      null,
  });
}

export function recoverFrame(context: string): void {
  recoverLostWindow(contextById(context));
}
