/** A request that a page's visible answer may depend on, and that has not ended. */
export interface PendingRequest {
  url: string;
  /** When the request began, on the clock of `now()`. */
  startedAt: number;
  /** Its answer has begun to arrive. */
  answering: boolean;
  /** Requests to its path have been seen to hang, as a long poll does. */
  hangs: boolean;
  /** How often its URL was asked for before, since the call began. */
  repeats: number;
}

/** What every wait for a page needs of it. */
export interface PageClock {
  now(): number;
  /** The latest time at which a wait may end, so that the call can still answer. */
  readonly latest: number;
  /** Waits for the page's next event, or this long at most. */
  pause(milliseconds?: number): Promise<void>;
  /** The unfinished requests that began during the call. */
  pendingRequests(): PendingRequest[];
  /** A navigation has begun, which makes this wait pointless. */
  isLeaving(): boolean;
}

/** How long requests are waited for: each from its own start, and all of them from the start of the wait. */
export interface RequestPatience {
  each: number;
  all: number;
}

/** A long poll gets this long, in case it is what brings the answer. */
const HANGING_PATIENCE_MS = 1000;
/** A URL that is asked for this often is being polled, which is no progress. */
const POLL_REPEATS = 3;
export const FRAME_MS = 17;

/** Whether a request is pending that is still worth waiting for, in a wait that began at `since`. */
export function awaitsRequest(page: PageClock, since: number, { each, all }: RequestPatience): boolean {
  const now = page.now();
  if (now >= Math.min(since + all, page.latest)) return false;
  return page.pendingRequests().some(({ startedAt, hangs, answering, repeats }) => {
    if (repeats >= POLL_REPEATS) return false;
    if (hangs) return now < since + HANGING_PATIENCE_MS;
    return now < startedAt + (answering ? 2 * each : each);
  });
}

/** Waits for `milliseconds`, but stops early at a new request or navigation. */
export async function linger(page: PageClock, milliseconds: number): Promise<void> {
  const began = page.now();
  const until = Math.min(began + milliseconds, page.latest);
  const requested = (): boolean => page.pendingRequests().some(({ startedAt }) => startedAt > began);
  while (page.now() < until && !page.isLeaving() && !requested()) await page.pause(Math.min(50, until - page.now()));
}
