import type { Script } from 'webdriver-bidi-protocol';
import type * as Stubs from '../../page/calls/stubs.standalone.js';
import { browserScript, standaloneFunction } from '../../support/files/package-files.js';
import type { BidiConnection } from '../link/bidi.js';

export interface Installation {
  script: string;
  /** Of the document that the URL policy has passed. Its context may show another by now. */
  realm: string;
}

/** By script and realm, so that calls made side by side send a script once. */
const installing = new Map<string, Promise<unknown>>();

/** Puts a page script into a document and makes the call that lacked it, in one round trip. */
export function installAndCall(
  bidi: BidiConnection,
  { script, realm }: Installation,
  call: Script.CallFunctionParameters,
): Promise<Script.EvaluateResult> {
  const key = `${script} ${realm}`;
  const underWay = installing.get(key);
  if (underWay) return underWay.then(() => bidi.send('script.callFunction', call));
  const keep = `(${standaloneFunction<typeof Stubs>('keepPageScript')})(${JSON.stringify(script)}, api)`;
  const functionDeclaration = `function () {${browserScript(script)}\n${keep}; return (${call.functionDeclaration})(...arguments);}`;
  const sent = bidi.send('script.callFunction', { ...call, functionDeclaration, target: { realm } });
  const ended = sent.catch(() => undefined).finally(() => installing.delete(key));
  installing.set(key, ended);
  return sent;
}
