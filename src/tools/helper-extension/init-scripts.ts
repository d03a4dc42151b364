import { Script } from 'node:vm';
import * as z from 'zod';
import { invalidArgument, messageOf } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { Helper } from './helper.js';

export const addInitScript = defineTool({
  group: 'helper-extension',
  name: 'browser_add_init_script',
  description: "Run JavaScript before the page's own, in every frame of each web page loaded from now on.",
  input: {
    source: z.string().regex(/\S/, 'it is empty').describe('The script'),
    world: z
      .enum(['isolated', 'page'])
      .default('isolated')
      .describe("isolated shares only the DOM; page shares the page's globals"),
  },
  effect: 'changes',
  local: true,
  async handler({ source, world }, { session }) {
    checkSyntax(source);
    return { script_id: await session.part(Helper).addScript(source, world) };
  },
});

export const removeInitScript = defineTool({
  group: 'helper-extension',
  name: 'browser_remove_init_script',
  description: 'Stop running an init script in pages loaded from now on.',
  input: { script_id: z.string().describe('From browser_add_init_script') },
  effect: 'removes',
  local: true,
  async handler(args, { session }) {
    await session.part(Helper).removeScript(args.script_id);
    return { removed: true };
  },
});

// The browser would take a broken script and fail on each page without a word. This compiles it and runs nothing.
function checkSyntax(source: string): void {
  try {
    new Script(source);
  } catch (error) {
    throw invalidArgument(`The source is not valid JavaScript: ${messageOf(error)}.`);
  }
}
