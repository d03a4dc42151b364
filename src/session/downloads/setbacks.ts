// When a download tries again, how soon, and on which circuit.
import { ToolError } from '../../common/errors.js';
import { retryAfterMs } from '../../common/retry-after.js';

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 60_000;
const LONGEST_RETRY_AFTER_MS = 15 * 60_000;
/** With the pauses between them, these take a quarter of an hour. */
const MOST_TRIES = 22;
/** A site that has never answered more likely has a wrong address than a bad moment. */
const MOST_TRIES_UNANSWERED = 3;
const PASSING_FAULTS = /^(connection_failed|timeout|onion_offline|tor_lost)$/;

/** A failure that another try may mend. */
export class Setback extends ToolError {
  constructor(
    { code, message, details }: Pick<ToolError, 'code' | 'message'> & Partial<ToolError>,
    readonly facts: { stalled?: boolean; status?: number; retryAfter?: string } = {},
  ) {
    super(code, message, details);
  }
}

export interface NextTry {
  pauseMs: number;
  newCircuit: boolean;
}

export class Setbacks {
  /** The tries that have failed since bytes last came. */
  count = 0;

  /** Throws if the download should give up. */
  after({ code, message, details, facts }: Setback, wasAnswered: boolean): NextTry {
    this.count++;
    const isHopeless =
      !wasAnswered && facts.status === undefined && (this.count >= MOST_TRIES_UNANSWERED || !PASSING_FAULTS.test(code));
    if (isHopeless) throw new ToolError(code, message, details);
    if (this.count >= MOST_TRIES) throw new ToolError(code, `${message} It was tried ${this.count} times.`, details);
    const askedMs = retryAfterMs(facts.retryAfter, Date.now());
    if (askedMs > LONGEST_RETRY_AFTER_MS)
      throw new ToolError(code, `${message} It asks to wait ${Math.ceil(askedMs / 60_000)} minutes.`, details);
    return {
      pauseMs: Math.max(askedMs, Math.min(FIRST_PAUSE_MS * 2 ** (this.count - 1), LONGEST_PAUSE_MS)),
      // A new exit would dodge the limit that a 429 sets.
      newCircuit: facts.status !== 429 && (facts.stalled === true || this.count % 2 === 0),
    };
  }
}
