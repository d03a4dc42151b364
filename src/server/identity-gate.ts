import { codeOf, ToolError } from '../common/errors.js';
import { reachesSites, type Tool } from '../tools/define.js';

/** Hears how one call for a new identity ended. */
export interface Renewal {
  succeeded: () => void;
  failed: (error: unknown) => void;
}

/** Keeps calls away from sites after a new identity has failed, until a later one has succeeded. */
export class IdentityGate {
  // Requests are numbered, since one that gives up in the queue ends before an earlier one does.
  #requests = 0;
  #lastFailed = 0;
  #lastSucceeded = 0;

  request(): Renewal {
    const number = ++this.#requests;
    return {
      succeeded: () => void (this.#lastSucceeded = Math.max(this.#lastSucceeded, number)),
      failed: (error) => {
        // A hand-over is no failure here: it also refuses the calls sent along with this one, and the user's login must
        // stay.
        if (codeOf(error) !== 'handed_over') this.#lastFailed = Math.max(this.#lastFailed, number);
      },
    };
  }

  admit(tool: Tool): void {
    if (this.#lastFailed <= this.#lastSucceeded || !reachesSites(tool)) return;
    throw new ToolError(
      'identity_not_renewed',
      'The last new identity did not succeed, so sites could still link you and nothing was done. Call tor_new_identity again, without keep_browser_state.',
    );
  }
}
