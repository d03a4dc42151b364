import * as z from 'zod';
import { TabWebDriver } from '../../browser/scripting/tab-webdriver.js';
import { invalidArgument, messageOf, ToolError } from '../../common/errors.js';
import { limitedWait } from '../../support/processes/signals.js';
import { readTextFile } from '../../support/files/text-file.js';
import { abortable } from '../../support/wait.js';
import { defineTool, type ToolContext } from '../define.js';
import { DriverSlot } from '../shared/driver-slot.js';
import { timeout, timeoutAdvice } from '../shared/fields.js';
import { roomBeside } from '../shared/paging.js';
import { NodeRun } from './node-run.js';
import { describeValues, fitOutput, returnedValue } from './node-values.js';

export const runNode = defineTool({
  group: 'unsafe',
  name: 'browser_run_node_unsafe',
  description:
    "Run JavaScript in the server's Node process; await and return work. In scope: driver (each tool as a method), session, webdriver (selenium, on the current tab), controller (tor), config, path_policy, output_dir, require. No guard applies, and its own connections do not use Tor.",
  input: {
    code: z.string().optional().describe('Function body'),
    filename: z.string().optional().describe('File to read the code from instead'),
    timeout,
  },
  effect: 'acts',
  readsFilename: true,
  callsTools: true,
  async handler(args, context) {
    const { session } = context;
    const code = await codeOf(args, context);
    // The browser and tor are started only for code that mentions `webdriver` or `controller`.
    const tabDriver = /\bwebdriver\b/.test(code) ? await TabWebDriver.of(await session.page(context.wait)) : undefined;
    const controller = /\bcontroller\b/.test(code)
      ? await abortable(session.tor.control(), context.wait.signal)
      : undefined;
    const run = new NodeRun(code, {
      driver: session.part(DriverSlot).driver,
      session,
      webdriver: tabDriver?.webdriver,
      controller,
      config: session.config,
      path_policy: session.paths,
      output_dir: session.paths.outputDir,
    });
    const room = Math.floor(roomBeside(context) / 3);
    const expired = new ToolError(
      'timeout',
      `The code did not finish in time. ${timeoutAdvice(args.timeout ?? session.config.callTimeout)}`,
    );
    try {
      const returned = await run.execute(limitedWait(context.wait, args.timeout, expired), expired);
      return {
        ...fitOutput(context, run.output, room),
        ...describeValues(context, run.variables(), room),
        ...(returned !== undefined && { result: returnedValue(returned) }),
      };
    } catch (error) {
      const details = fitOutput(context, run.output, room);
      if (error instanceof ToolError) throw new ToolError(error.code, error.message, { ...error.details, ...details });
      throw new ToolError('script_error', `The code threw: ${String(error)}`, details);
    } finally {
      await tabDriver?.release();
    }
  },
});

async function codeOf(
  { code, filename }: { code?: string; filename?: string },
  { session }: ToolContext,
): Promise<string> {
  if (code !== undefined && filename === undefined) return code;
  if (code !== undefined || filename === undefined) throw invalidArgument('Give exactly one of code and filename.');
  const path = await session.paths.resolveInput(filename);
  try {
    return readTextFile(path).replace(/^#!/, '//');
  } catch (error) {
    throw invalidArgument(messageOf(error));
  }
}
