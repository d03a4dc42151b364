import { briefly } from '../gecko/briefly.js';

declare const Services: {
  prefs: { setBoolPref(name: string, value: boolean): void };
  focus: { activeWindow: Window | null };
  appShell: { createWindowlessBrowser(isChrome: boolean): { document: Document; close(): void } };
};
declare const window: Window & { windowState: number; STATE_MINIMIZED: number; restore(): void; getAttention(): void };

/** While this pref is on, the window believes that it always has the focus, and is never really raised. */
const PRETEND_FOCUS = 'focusmanager.testmode';

/** Brings the window forward, or has it ask for attention where the desktop does not allow that. */
export async function takeRealFocus(): Promise<void> {
  if (document.fullscreenElement) await document.exitFullscreen();
  if (window.windowState === window.STATE_MINIMIZED) window.restore();
  // Gecko does not raise a window that it believes is active, so a windowless browser is made the active one first.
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
  // If the window was in front all along, the desktop sends no focus event, so the focus is set here.
  await pretendFocus();
  Services.prefs.setBoolPref(PRETEND_FOCUS, false);
}

export async function pretendFocus(): Promise<void> {
  Services.prefs.setBoolPref(PRETEND_FOCUS, true);
  window.focus();
  await briefly(() => Services.focus.activeWindow === window);
}
