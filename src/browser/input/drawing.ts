import type { Frame } from '../frame.js';
import { FRAME_MS } from '../settling/page-clock.js';
import { lookUntil, unlessGone } from './readiness.js';

/** An iframe that is out of view may be drawn only once a second. */
const FRAMES_PATIENCE_MS = 2000;

/**
 * Waits for the page to draw, and so to fire its scroll events and observers. A fixed delay is not enough on a busy
 * machine, and only Firefox ESR 140 waits for a frame after each input.
 */
export async function awaitFrames(frame: Frame, count = 1, leastMs = FRAME_MS): Promise<void> {
  const { page } = frame;
  await unlessGone(frame.call('expectFrames', count));
  for (const endsAt = Date.now() + leastMs; Date.now() < endsAt;) await page.pause(endsAt - Date.now());
  await unlessGone(lookUntil(page, () => frame.call('framesAreDrawn'), Boolean, FRAMES_PATIENCE_MS));
}
