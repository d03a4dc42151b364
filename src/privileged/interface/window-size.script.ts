export interface Size {
  width: number;
  height: number;
}

declare const gBrowser: { tabpanels: Element };
declare const window: Window & { windowState: number; STATE_NORMAL: number; restore(): void };

/** The room that the window has for pages, before letterboxing rounds it down. */
export function contentArea(): Size {
  const { width, height } = gBrowser.tabpanels.getBoundingClientRect();
  return { width: Math.round(width), height: Math.round(height) };
}

/** Asks for a new window size. The window manager may apply it late, or not exactly. */
export function resizeContentArea({ width, height }: Size): void {
  const area = contentArea();
  const [across, down] = [window.outerWidth - area.width, window.outerHeight - area.height];
  if (window.windowState !== window.STATE_NORMAL) window.restore();
  window.resizeTo(width + across, height + down);
}
