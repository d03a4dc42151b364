import * as z from 'zod';
import type { Browser } from '../../browser/browser.js';
import type * as WindowScript from '../../privileged/interface/window-size.script.js';
import { viewportOf } from '../../browser/input/coordinates.js';
import type { SessionPart } from '../../session/part.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';

const RESIZE_PATIENCE_MS = 5000;
/** Larger screenshots would have to be scaled, and their pixels would then not match the mouse's coordinates. */
const LONGEST_SIDE = 1800;

/** The size that Tor Browser's letterboxing would round a side down to. */
function letterboxed(pixels: number, side: 'width' | 'height'): number {
  const step = pixels <= 500 ? 50 : side === 'height' && pixels <= 1600 ? 100 : 200;
  return pixels - (pixels % step);
}

/** Remembers the window's first size, since an unusual one would link a new identity to the old. */
class WindowSize implements SessionPart {
  #first: { browser: Browser; size: WindowScript.Size } | undefined;

  async change(browser: Browser, size: WindowScript.Size): Promise<void> {
    const window = browser.chromeScript<typeof WindowScript>('window-size');
    if (this.#first?.browser !== browser) this.#first = { browser, size: await window('contentArea') };
    await window('resizeContentArea', size);
  }

  async forget(): Promise<string[]> {
    if (!this.#first || this.#first.browser.lost) return [];
    await this.change(this.#first.browser, this.#first.size);
    this.#first = undefined;
    return ['The window is back at its first size.'];
  }
}

export const resize = defineTool({
  group: 'vision',
  name: 'browser_resize',
  description:
    "Resize the viewport, rounded down to one of Tor Browser's letterboxed sizes, and return the size that the page got. Sites can see it, and any but the default is rarer.",
  input: {
    width: z.int().min(100).describe(`In pixels, up to ${LONGEST_SIDE}`),
    height: z.int().min(100).describe(`In pixels, up to ${LONGEST_SIDE}`),
  },
  effect: 'changes',
  async handler(requested, context) {
    const page = await currentPage(context);
    const width = letterboxed(Math.min(requested.width, LONGEST_SIDE), 'width');
    const height = letterboxed(Math.min(requested.height, LONGEST_SIDE), 'height');
    let got = await viewportOf(page);
    const fits = (): boolean => got.width === width && got.height === height;
    if (!fits()) await context.session.part(WindowSize).change(page.browser, { width, height });
    for (const giveUpAt = page.patienceUntil(RESIZE_PATIENCE_MS); !fits() && Date.now() < giveUpAt;) {
      await page.pause();
      got = await viewportOf(page);
    }
    const note = fits() ? undefined : `The window or the screen does not allow ${width}x${height}.`;
    return { ...got, requested, note };
  },
});
