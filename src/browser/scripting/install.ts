import type { Script } from 'webdriver-bidi-protocol';
import type * as Stubs from '../../page/calls/stubs.standalone.js';
import { browserScript, standaloneFunction } from '../../support/files/package-files.js';
import type { BidiConnection } from '../link/bidi.js';

export interface Installation {
  script: string;
  /**
   * Kept in the sandbox of the document that the URL policy has passed, as its context may show another by now.
   * BiDi's realm id is no use for that: Firefox looks it up by asking every frame of every tab, waits for busy ones,
   * and fails if one is going away.
   */
  mark: string;
}

/** By script and document, so that calls made side by side send a script once. */
const installing = new Map<string, Promise<unknown>>();

/** Puts a page script into a document and makes the call that lacked it, in one round trip. */
export function installAndCall(
  bidi: BidiConnection,
  { script, mark }: Installation,
  call: Script.CallFunctionParameters,
): Promise<Script.EvaluateResult> {
  const key = `${script} ${mark}`;
  const underWay = installing.get(key);
  if (underWay) return underWay.then(() => bidi.send('script.callFunction', call));
  const keep = `(${standaloneFunction<typeof Stubs>('keepPageScript')})(${JSON.stringify(script)}, api)`;
  const isMarked = `(${standaloneFunction<typeof Stubs>('isMarked')})(${JSON.stringify(mark)})`;
  const install = `function () {${browserScript(script)}\n${keep};}`;
  const functionDeclaration = `function () {if (${isMarked}) (${install})(); return (${call.functionDeclaration})(...arguments);}`;
  const sent = bidi.send('script.callFunction', { ...call, functionDeclaration });
  const ended = sent.catch(() => undefined).finally(() => installing.delete(key));
  installing.set(key, ended);
  return sent;
}
