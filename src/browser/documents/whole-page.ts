import { codeOf } from '../../common/errors.js';
import type * as CaptureScript from '../../page/capture.script.js';
import { sleep } from '../../support/wait.js';
import { Frame, type PageCall } from '../frame.js';

const IMAGE_PATIENCE_MS = 10_000;
/** Lazy-loading libraries look about this often while the page scrolls. */
const STOP_MS = 130;
/** Images that only a script can start get this many rounds, since that script may be off. */
const ROUNDS_FOR_SCRIPTS = 3;
const MOST_NAMED_PANES = 3;
const MOST_CHECKED_FRAMES = 20;
const LEAST_HIDDEN_PX = 16;

function captureOf(frame: Frame): PageCall<typeof CaptureScript> {
  return frame.script('capture');
}

/** Scrolls past the images that load only when they come near, waits for them, and scrolls back. */
export async function loadLazyImages(frame: Frame): Promise<void> {
  const { page } = frame;
  const capture = captureOf(frame);
  let waiting = await capture('waitingImages');
  if (waiting.length === 0) return;
  page.wait.progress('Loading the images further down');
  const { top: start, height, hiddenPx } = await capture('viewport');
  const giveUpAt = Math.min(Date.now() + IMAGE_PATIENCE_MS, (Date.now() + page.wait.deadline) / 2);
  for (let round = 0; Date.now() < giveUpAt; round++) {
    // A feed that grows as it is scrolled is not followed past its first end.
    const wanted = waiting.filter(
      ({ top, addressed }) => top <= height + hiddenPx && (addressed || round < ROUNDS_FOR_SCRIPTS),
    );
    if (wanted.length === 0) break;
    for (const screen of new Set(wanted.map(({ top }) => Math.floor(top / height)))) {
      if (Date.now() >= giveUpAt) break;
      await capture('scrollToTop', screen * height);
      await sleep(STOP_MS, page.wait.signal);
    }
    waiting = await capture('waitingImages');
  }
  await capture('scrollToTop', start);
  // Sticky headers and the like move back when the page hears of it.
  await sleep(STOP_MS, page.wait.signal);
}

/** A sentence for each kind of thing that a picture of the whole page lacks. */
export async function gapsInCapture(frame: Frame): Promise<string[]> {
  const capture = captureOf(frame);
  const { panes, morePanes, undrawn } = await capture('unpainted', MOST_NAMED_PANES);
  const frames = await countScrollingFrames(frame);
  const named = panes.map(({ ref, shown, whole, way }) => `${ref} (${shown} of ${whole} px ${way})`).join(', ');
  const others = morePanes > 0 ? ` and ${morePanes} more` : '';
  return [
    named && `Panes that scroll by themselves are cut: ${named}${others}. Use browser_scroll on one, and take another.`,
    frames > 0 && `Frames that scroll by themselves are cut: ${frames}.`,
    undrawn > 0 && `Parts that the page draws only on screen may be blank: ${undrawn}. Scroll there, and take another.`,
  ].filter((gap): gap is string => Boolean(gap));
}

async function countScrollingFrames({ page, id }: Frame): Promise<number> {
  const { contexts } = await page.send('browsingContext.getTree', { root: id, maxDepth: 1 });
  let count = 0;
  for (const { context } of contexts[0]?.children?.slice(0, MOST_CHECKED_FRAMES) ?? []) {
    try {
      if ((await captureOf(new Frame(page, context))('viewport')).hiddenPx > LEAST_HIDDEN_PX) count++;
    } catch (error) {
      // A frame that cannot be read shows for itself what is wrong, or has the whole capture refused.
      if (codeOf(error) === undefined) throw error;
      page.checkUsable();
    }
  }
  return count;
}
