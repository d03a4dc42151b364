import { messageOf, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { abortable, type Wait } from '../../support/wait.js';
import type { Browser } from '../browser.js';
import type * as WithinTime from '../../privileged/gecko/within-time.standalone.js';
import { withImpliedReturn } from './evaluate.js';
import type * as UserScript from '../../page/own-world/user-script.standalone.js';
import { standaloneFunction } from '../../support/files/package-files.js';

/** Runs a function body in chrome context. Only the unsafe group may call this, since its argument becomes script. */
export async function evaluateInChrome(browser: Browser, body: string, seconds: number, wait: Wait): Promise<unknown> {
  const work = `(${standaloneFunction<typeof UserScript>('runUserScript')})(async function () {\n${withImpliedReturn(body)}\n}, [], false)`;
  const milliseconds = Math.min(seconds * 1000, wait.deadline - Date.now());
  const running = browser.driver
    .executeScript<string | null>(
      `return (${standaloneFunction<typeof WithinTime>('withinTime')})(${work}, arguments[0]);`,
      milliseconds,
    )
    .catch((error: unknown) => {
      const cause = clip(messageOf(error), 1000);
      throw error instanceof Error && error.name === 'JavascriptError'
        ? new ToolError('script_error', `The script threw: ${cause}`)
        : new ToolError('script_interrupted', `The browser did not finish the script (${cause}).`);
    });
  const json = await abortable(running, wait.signal);
  if (json === null) throw new ToolError('timeout', `The script did not finish within ${seconds} s.`);
  return JSON.parse(json);
}
