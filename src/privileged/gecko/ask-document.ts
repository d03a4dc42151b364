import type { BrowsingContext } from './contexts.js';

/**
 * Runs `question` beside a document, out of the page's sight. It travels as its own source text, so it may use nothing
 * from outside itself. Undefined if the document goes, or opens a dialog, before it has answered.
 */
export async function askDocument<Args extends string[]>(
  context: BrowsingContext | undefined,
  question: (...args: Args) => unknown,
  ...args: Args
): Promise<unknown> {
  try {
    const commands = context?.currentWindowGlobal?.getActor('MarionetteCommands') as
      { executeScript(script: string, args: Args, options: object): Promise<unknown> } | undefined;
    const script = `return (${question.toString()})(...arguments);`;
    return await commands?.executeScript(script, args, { sandboxName: 'system' });
  } catch {
    return undefined;
  }
}
