import { randomUUID } from 'node:crypto';
import type { Script } from 'webdriver-bidi-protocol';
import type * as Stubs from '../../page/calls/stubs.standalone.js';
import { browserScript, standaloneFunction } from '../../support/files/package-files.js';
import type { BidiConnection } from '../link/bidi.js';

/** The key with which a BiDi sandbox asks the browser for the page script: see `privileged/tabs/page-script.ts`. */
export const SCRIPT_KEY: string = randomUUID();

export interface Installation {
  script: string;
  /**
   * Identifies the document that passed the URL policy, as its context may show another by now. BiDi's realm id is no
   * use for that: Firefox looks it up by asking every frame of every tab, waits for busy ones, and fails if one is
   * going away.
   */
  passed: Stubs.PassedDocument;
  /** The browser should have the script compiled, so its text is not sent. */
  offered: boolean;
}

/** Installations under way, by script and document, so that concurrent calls send a script only once. */
const installing = new Map<string, Promise<unknown>>();

function stubCall(name: keyof typeof Stubs, ...args: unknown[]): string {
  return `(${standaloneFunction<typeof Stubs>(name)})(${JSON.stringify(args).slice(1, -1)})`;
}

/** The statement that installs a page script in the sandbox where it runs. */
export function installerOf(script: string): string {
  const keep = `(${standaloneFunction<typeof Stubs>('keepPageScript')})(${JSON.stringify(script)}, api)`;
  return `(function () {${browserScript(script)}\n${keep};})();`;
}

/** Puts a page script into a document and makes the call that needs it, in one round trip. */
export function installAndCall(
  bidi: BidiConnection,
  { script, passed, offered }: Installation,
  call: Script.CallFunctionParameters,
): Promise<Script.EvaluateResult> {
  const key = JSON.stringify([script, passed, call.target]);
  const underWay = installing.get(key);
  if (underWay) return underWay.then(() => bidi.send('script.callFunction', call));
  const steps = [
    ...(script === 'page' ? [`${stubCall('collectScript', SCRIPT_KEY)};`] : []),
    ...(offered ? [] : [installerOf(script)]),
  ].map((step) => `if (${stubCall('awaitsScript', script, passed)}) ${step}`);
  const functionDeclaration = `function () {${steps.join('')} return (${call.functionDeclaration})(...arguments);}`;
  const sent = bidi.send('script.callFunction', { ...call, functionDeclaration });
  const ended = sent.catch(() => undefined).finally(() => installing.delete(key));
  installing.set(key, ended);
  return sent;
}
