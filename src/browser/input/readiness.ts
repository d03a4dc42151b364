import { codeOf, ToolError } from '../../common/errors.js';
import { ELEMENT_PATIENCE_MS } from '../page.js';
import type { PageAccess } from '../page-access.js';
import type { Obstacle } from '../../page/acting/obstacles.js';

const DRAWING_PATIENCE_MS = 250;
const GONE = /^(stale_ref|error_page|frame_gone|page_changing|page_error|(url|path|host)_not_allowed)$/;

const REMEDIES: Record<Obstacle['code'], string> = {
  element_hidden: 'Open whatever reveals it first',
  element_disabled: 'Do whatever enables it first',
  element_covered: 'Dismiss that first',
  element_moving: 'Try again when it has come to rest',
  element_not_editable: 'Choose another field',
};

/** Repeats `attempt` while an obstacle keeps the element from taking input. On giving up, the error names it. */
export async function whenReady<Ready extends object | undefined>(
  page: PageAccess,
  attempt: () => Promise<Ready | Obstacle>,
): Promise<Ready> {
  const giveUpAt = page.patienceUntil(ELEMENT_PATIENCE_MS);
  for (;;) {
    const outcome = await attempt();
    if (!outcome || !('reason' in outcome)) return outcome;
    if (Date.now() >= giveUpAt)
      throw new ToolError(
        outcome.code,
        `${outcome.done ?? 'Nothing was done'}: ${outcome.reason}. ${outcome.remedy ?? REMEDIES[outcome.code]}.`,
      );
    await page.pause();
  }
}

/** Awaits a check of an action's effect. Gives undefined if the action removed the element or replaced its document. */
export async function unlessGone<Result>(look: Promise<Result>): Promise<Result | undefined> {
  try {
    return await look;
  } catch (error) {
    if (GONE.test(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Polls `look` until `isDone` or until `patienceMs` has passed, and returns the last result. */
export async function lookUntil<Result>(
  page: PageAccess,
  look: () => Promise<Result>,
  isDone: (result: Result) => boolean,
  patienceMs = DRAWING_PATIENCE_MS,
): Promise<Result> {
  const giveUpAt = page.patienceUntil(patienceMs);
  for (;;) {
    const wasLate = Date.now() >= giveUpAt;
    const result = await look();
    if (isDone(result) || wasLate) return result;
    await page.pause();
  }
}
