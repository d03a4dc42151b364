// How hard a crawl may press one site.
import { retryAfterMs } from '../../common/retry-after.js';

const WIDEST = 4;
const FIRST_BACK_OFF_MS = 1000;
const LONGEST_BACK_OFF_MS = 60_000;
/** A wrong `Retry-After` must not close a collection for good. */
const LONGEST_REST_MS = 7 * 24 * 3600_000;
/** Speed is judged by the median of this many answers, which a few slow ones over Tor do not move. */
const ROUND = 7;
/** A site has slowed down when it takes both this many times as long as it usually does, and this much longer. */
const SLOW = { times: 2.5, extraMs: 1000 };
/** Each round moves the usual time this far towards a slower one, since a new circuit may be slower for good. */
const HABITUATION = 0.1;

export interface Answer {
  status: number;
  milliseconds: number;
  retryAfter?: string;
  date?: string;
}

export class Pace {
  private allowed = WIDEST;
  private resumeAt = 0;
  private refusals = 0;
  private failures = 0;
  private usualMs = Infinity;
  private round: number[] = [];

  /** How many pages may load at a time. */
  get width(): number {
    return this.allowed;
  }

  /** No load begins before this time. */
  get notBefore(): number {
    return this.resumeAt;
  }

  answered({ status, milliseconds, retryAfter, date }: Answer, now: number): void {
    if (status === 429 || status === 503) {
      // The site's clock may be wrong, so a date is measured against that same clock.
      this.refused(retryAfterMs(retryAfter, Date.parse(date ?? '') || now), now);
    } else if (status === 502 || status === 504) {
      this.failed(now);
    } else if (now >= this.resumeAt) {
      this.refusals = this.failures = 0;
      if (this.round.push(milliseconds) === ROUND) this.judgeRound();
    }
  }

  /** No answer came. One lost request is ordinary over Tor. */
  failed(now: number): void {
    if (++this.failures < 2) return;
    this.round = [];
    if (this.allowed > 1) this.allowed--;
    else this.resumeAt = Math.max(this.resumeAt, now + FIRST_BACK_OFF_MS);
  }

  private refused(askedMs: number, now: number): void {
    // Loads that were under way when the first was refused are part of the same refusal.
    if (now >= this.resumeAt) {
      this.refusals++;
      this.allowed = Math.ceil(this.allowed / 2);
    }
    this.round = [];
    const backOffMs = Math.min(FIRST_BACK_OFF_MS * 2 ** Math.max(this.refusals - 1, 0), LONGEST_BACK_OFF_MS);
    this.resumeAt = Math.max(this.resumeAt, now + Math.max(Math.min(askedMs, LONGEST_REST_MS), backOffMs));
  }

  private judgeRound(): void {
    const median = this.round.sort((a, b) => a - b)[ROUND >> 1] ?? 0;
    this.round = [];
    const isSlow = median > this.usualMs * SLOW.times && median > this.usualMs + SLOW.extraMs;
    this.allowed = isSlow ? Math.ceil(this.allowed / 2) : Math.min(this.allowed + 1, WIDEST);
    this.usualMs = median < this.usualMs ? median : this.usualMs + (median - this.usualMs) * HABITUATION;
  }
}
