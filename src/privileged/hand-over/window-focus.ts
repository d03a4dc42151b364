import { briefly } from '../gecko/briefly.js';

declare const Services: {
  prefs: { setBoolPref(name: string, value: boolean): void };
  focus: { activeWindow: Window | null };
  appShell: { createWindowlessBrowser(isChrome: boolean): { document: Document; close(): void } };
};
declare const window: Window & { windowState: number; STATE_MINIMIZED: number; restore(): void; getAttention(): void };

/** While this is on, the window believes that it has the focus wherever the user works, and is never really raised. */
const PRETEND_FOCUS = 'focusmanager.testmode';

/** Brings the window forward, or has it ask for attention where the desktop does not allow that. */
export async function takeRealFocus(): Promise<void> {
  if (document.fullscreenElement) await document.exitFullscreen();
  if (window.windowState === window.STATE_MINIMIZED) window.restore();
  // Gecko does not raise the window that it takes for the active one, so an unseen one gets that part first.
  const unseen = Services.appShell.createWindowlessBrowser(true);
  try {
    unseen.document.defaultView?.focus();
    await briefly(() => Services.focus.activeWindow !== window);
    Services.prefs.setBoolPref(PRETEND_FOCUS, false);
    window.focus();
    window.getAttention();
  } finally {
    unseen.close();
  }
  // If the window was in front all along, the desktop sends no news of it.
  await pretendFocus();
  Services.prefs.setBoolPref(PRETEND_FOCUS, false);
}

export async function pretendFocus(): Promise<void> {
  Services.prefs.setBoolPref(PRETEND_FOCUS, true);
  window.focus();
  await briefly(() => Services.focus.activeWindow === window);
}
