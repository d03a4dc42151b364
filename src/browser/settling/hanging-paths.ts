/** A request open this long counts as hanging. This is shorter than a full wait, so one wait is enough to learn it. */
const HANG_MS = 7000;
/** A page that polls asks again within this time of an answer. */
const NEXT_POLL_MS = 2000;
const KEPT_PATHS = 500;

export interface TimedRequest {
  startedAt: number;
  endedAt?: number;
  failure?: string;
}

/** Tells long polls and dead endpoints from requests whose answer is worth waiting for, by what their path did before. */
export class HangingPaths {
  readonly #paths = new Map<string, { last: TimedRequest; hangs: boolean }>();

  /** Takes note of a new request, whose end will show on that same object, and says whether it is likely to hang. */
  begin(method: string, url: string, request: TimedRequest): boolean {
    const key = `${method} ${url.replace(/[?#].*/, '')}`;
    const before = this.#paths.get(key);
    const hangs = before !== undefined && stillHangs(before.last, before.hangs, request.startedAt);
    this.#paths.delete(key);
    this.#paths.set(key, { last: request, hangs });
    const [oldest] = this.#paths.keys();
    if (oldest !== undefined && this.#paths.size > KEPT_PATHS) this.#paths.delete(oldest);
    return hangs;
  }

  clear(): void {
    this.#paths.clear();
  }
}

function stillHangs({ startedAt, endedAt, failure }: TimedRequest, hung: boolean, now: number): boolean {
  // An answer with no request right after it was merely slow.
  if (endedAt !== undefined && failure === undefined && now - endedAt > NEXT_POLL_MS) return false;
  return hung || (endedAt ?? now) - startedAt >= HANG_MS;
}
