import { Script } from 'node:vm';
import { ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import type { Frame, PageElement } from '../frame.js';
import { BidiError } from '../link/bidi.js';
import type * as UserScript from '../../page/own-world/user-script.standalone.js';
import { standaloneFunction } from '../../support/files/package-files.js';

/** Runs a function body in the page's own world. The element, if any, is `arguments[0]`; a callback comes last. */
export async function evaluate(
  frame: Frame,
  body: string,
  element: PageElement | undefined,
  withCallback: boolean,
): Promise<unknown> {
  // The reference resolves only in the checked document's process, so the script cannot land in a later page of another site.
  const anchor = await frame.reference(element);
  const script = `async function () {\n${withCallback ? body : withImpliedReturn(body)}\n}`;
  const result = await frame.page
    .send('script.callFunction', {
      functionDeclaration: `function () { return (${standaloneFunction<typeof UserScript>('runUserScript')})(${script}, ${element ? '[arguments[0]]' : '[]'}, ${withCallback}); }`,
      arguments: [anchor],
      target: { context: frame.id },
      awaitPromise: true,
    })
    .catch((error: unknown) => {
      if (!(error instanceof BidiError)) throw error;
      throw new ToolError('script_interrupted', `The page went away before the script finished (${error.kind}).`);
    });
  if (result.type === 'exception')
    throw new ToolError('script_error', `The script threw: ${clip(result.exceptionDetails.text, 1000)}`);
  return result.result.type === 'string' ? JSON.parse(result.result.value) : null;
}

/** Agents often send `document.title` or `() => ...`. As a function body those would quietly give null. */
export function withImpliedReturn(body: string): string {
  const expression = `(\n${body.trim().replace(/;+$/, '')}\n)`;
  try {
    // The script is only compiled, never run, to see whether the body parses as an expression.
    new Script(`async function body() { ${expression} }`);
  } catch {
    return body;
  }
  const isFunction =
    /^\s*(async\s*)?(function\b|(\([^()]*\)|[\w$]+)\s*=>)/.test(body) &&
    !/^\s*(async\s+)?function\b[^]*\)\s*;?\s*$/.test(body);
  return isFunction ? `return ${expression}(...arguments);` : `return ${expression};`;
}
