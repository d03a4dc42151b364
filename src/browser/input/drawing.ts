import type { Frame } from '../frame.js';
import { FRAME_MS } from '../settling/page-clock.js';
import { lookUntil, unlessGone } from './readiness.js';

/** An iframe that is out of view may be drawn only once a second. */
const FRAMES_PATIENCE_MS = 2000;

/**
 * Lets the page draw, and fire the scroll events and observers that come with that. Time alone is no proof of it on a busy
 * machine, and only ESR 140 ends each input with a frame.
 */
export async function awaitFrames(frame: Frame, count = 1, leastMs = FRAME_MS): Promise<void> {
  const { page } = frame;
  await unlessGone(frame.call('expectFrames', count));
  for (const endsAt = Date.now() + leastMs; Date.now() < endsAt;) await page.pause(endsAt - Date.now());
  await unlessGone(lookUntil(page, () => frame.call('framesAreDrawn'), Boolean, FRAMES_PATIENCE_MS));
}
