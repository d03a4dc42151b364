import { isUtf8 } from 'node:buffer';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import type { Config } from '../session/config.js';
import { messageOf, ToolError, UsageError } from '../common/errors.js';
import { readFileUpTo } from '../support/files/text-file.js';
import { withTimeout } from '../support/wait.js';
import type { Dispatcher } from './dispatcher.js';
import type { Driver } from './driver.js';
import { declaredTool, type ToolDeclaration } from './module-tool.js';

/** What a tool module's `register` gets. */
export interface ModuleContext {
  readonly driver: Driver;
  readonly addTool: <Input extends z.ZodRawShape>(tool: ToolDeclaration<Input>) => void;
  readonly z: typeof z;
  readonly ToolError: typeof ToolError;
  readonly config: Readonly<Config>;
  /** The path policy. Each gives an absolute path, or throws if tools may not use it. */
  readonly paths: {
    resolveInput(name: string): Promise<string>;
    /** Also makes the file's folder. */
    resolveOutput(name: string): string;
  };
  readonly outputDir: string;
}

/** Imports a module and lets it add its tools. Any fault is a UsageError that names the file. */
export async function loadToolModule(file: string, { session, registry }: Dispatcher, driver: Driver): Promise<void> {
  let registering = true;
  const context: ModuleContext = {
    driver,
    addTool(declaration) {
      if (!registering) throw new Error('addTool works only until register has finished.');
      registry.add(declaredTool(declaration));
    },
    z,
    ToolError,
    config: structuredClone(session.config),
    paths: {
      resolveInput: (name) => session.paths.resolveInput(name),
      resolveOutput: (name) => session.files.prepare(name),
    },
    outputDir: session.paths.outputDir,
  };
  const load = async (): Promise<void> => {
    const { register } = (await import(pathToFileURL(file).href)) as { register?: (context: ModuleContext) => unknown };
    if (typeof register !== 'function') throw new Error('It must export a function named register.');
    await register(context);
  };
  const seconds = session.config.callTimeout;
  try {
    if (/\.py$/i.test(file)) throw new Error('It is Python, and a tool module is a JavaScript ES module.');
    // Node would read any other encoding as UTF-8, and change the text or blame the syntax.
    const bytes = readFileUpTo(file);
    if (!isUtf8(bytes) || bytes.includes(0)) throw new Error('Save it as UTF-8.');
    await withTimeout(load(), seconds * 1000, () => new Error(`It did not finish loading within ${seconds} s.`));
  } catch (error) {
    throw new UsageError(`The tool module ${file} cannot be used. ${messageOf(error)}`);
  } finally {
    registering = false;
  }
}
