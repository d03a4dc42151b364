import { awaitsRequest, FRAME_MS, linger, type PageClock, type RequestPatience } from './page-clock.js';

/** What a quick look at the documents shows. */
export interface Activity {
  /** A count that grows with every change of the DOM. */
  mutations: number;
  /** The time until the action's last animation ends. Animations longer than `longestMs` are left out. */
  animationMs: number;
  /** Text was typed into a page that has scripts. */
  typed: boolean;
}

export interface ActedOnPage extends PageClock {
  activity(longestMs: number): Promise<Activity>;
  /** Compares the page with how it was. True if more has changed than the element that was acted on. */
  compare(): Promise<boolean>;
}

/** How long a request is waited for once the page has visibly reacted. Over Tor, a few seconds are usual. */
const ONCE_ANSWERED: RequestPatience = { each: 8000, all: 8000 };
const WITH_NOTHING_TO_SHOW: RequestPatience = { each: 8000, all: 30_000 };
/** How long a page that keeps changing is waited for. */
const CHURN_PATIENCE_MS = 700;
const ANIMATION_PATIENCE_MS = 1500;
/** A request's event arrives some time after the page has made it, so "nothing changed" is not said at once. */
const LINGER_MS = 300;
/** Search boxes wait for a pause in the typing, of half a second at most as a rule. */
const DEBOUNCE_MS = 600;

/**
 * Waits until a page has reacted to an action, or begins to navigate. If it stays, its last `compare` is up to date.
 */
export async function settleAfterAction(page: ActedOnPage): Promise<void> {
  const began = page.now();
  let patience = ONCE_ANSWERED;
  let lingered = false;
  for (;;) {
    const { typed } = await untilStill(page, () => awaitsRequest(page, began, patience));
    if (page.isLeaving()) return;
    const debounceLeft = typed ? began + DEBOUNCE_MS - page.now() : 0;
    if (debounceLeft > 0 && page.now() < page.latest) {
      await linger(page, debounceLeft);
      lingered = true;
      continue;
    }
    const answered = await page.compare();
    if (awaitsRequest(page, began, patience)) continue;
    if (answered) return;
    if (awaitsRequest(page, began, (patience = WITH_NOTHING_TO_SHOW))) continue;
    if (lingered) return;
    lingered = true;
    await linger(page, LINGER_MS);
  }
}

/** Waits for requests, then for animations, then for a frame in which the DOM does not change. */
async function untilStill(page: ActedOnPage, isFetching: () => boolean): Promise<Pick<Activity, 'typed'>> {
  let [quietSince, churnSince] = [page.now(), page.now()];
  for (let mutations = 0; !page.isLeaving();) {
    if (isFetching()) {
      await page.pause();
      [quietSince, churnSince, mutations] = [page.now(), page.now(), -1];
      continue;
    }
    const animationRoom = Math.min(quietSince + ANIMATION_PATIENCE_MS, page.latest) - page.now();
    const activity = await page.activity(animationRoom);
    if (isFetching()) continue;
    if (activity.animationMs > 0 && animationRoom > 0) {
      await page.pause(Math.max(activity.animationMs, FRAME_MS));
      // Scripts that wait for the animation's end get one more frame to change the page.
      [churnSince, mutations] = [page.now(), -1];
      continue;
    }
    if (activity.mutations === mutations || page.now() > Math.min(churnSince + CHURN_PATIENCE_MS, page.latest))
      return activity;
    mutations = activity.mutations;
    await page.pause(FRAME_MS);
  }
  return { typed: false };
}
