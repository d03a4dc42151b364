import { ToolError } from '../../support/errors.js';
import { ELEMENT_PATIENCE_MS, type Page } from '../page.js';
import type { Obstacle } from '../page/pointing.js';

const REMEDIES: Record<Obstacle['code'], string> = {
  element_hidden: 'Open whatever reveals it first',
  element_disabled: 'Do whatever enables it first',
  element_covered: 'Dismiss that first',
  element_moving: 'Try again when it has come to rest',
  element_not_editable: 'Choose another field',
};

/** Repeats `attempt` while something keeps the element from taking input, and in the end names that. */
export async function whenReady<Ready extends object | undefined>(
  page: Page,
  attempt: () => Promise<Ready | Obstacle>,
): Promise<Ready> {
  const giveUpAt = page.patienceUntil(ELEMENT_PATIENCE_MS);
  for (;;) {
    const outcome = await attempt();
    if (!outcome || !('reason' in outcome)) return outcome;
    if (Date.now() >= giveUpAt)
      throw new ToolError(outcome.code, `Nothing was done: ${outcome.reason}. ${REMEDIES[outcome.code]}.`);
    await page.pause();
  }
}
