import { createContext, runInContext } from 'node:vm';
import { expect, it } from 'vitest';
import { ChromeScripts } from '../../../src/browser/core/chrome-scripts.js';

it('gives the result of work that ran once, when a dialog makes Marionette drop the answer', async () => {
  let runs = 0;
  const window = { [Symbol.for('torbrowser-mcp:browser')]: { count: () => ++runs } };
  const chrome = createContext({ window, setTimeout });
  let dialogOpens = true;
  const scripts = new ChromeScripts(async (script, ...args) => {
    // The other kind of script loads our privileged code, which needs a browser.
    if (!script.startsWith('return')) return null;
    const answer = await runInContext(`(function () { ${script} })`, chrome)(...args);
    if (!dialogOpens) return answer;
    dialogOpens = false;
    return null;
  });
  const call = scripts.caller<{ count(): number }>('browser');
  expect([await call('count'), await call('count'), await call('count')]).toEqual([1, 2, 3]);
  expect(window[Symbol.for('torbrowser-mcp.unfinished')].size).toBeLessThanOrEqual(1);
});
