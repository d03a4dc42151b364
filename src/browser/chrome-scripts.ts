import { ToolError } from '../support/errors.js';
import { browserScript } from '../support/package-files.js';
import { callScript, keepScript } from './chrome/stubs.js';

type Member = (...args: never[]) => unknown;

/** Calls an export of a script by name. Arguments and results travel as JSON. */
export type ChromeCall<Api> = <Name extends keyof Api & string>(
  name: Name,
  ...args: Api[Name] extends Member ? Parameters<Api[Name]> : never
) => Promise<Api[Name] extends Member ? Awaited<ReturnType<Api[Name]>> : never>;

/** Runs our privileged scripts. Each is loaded once and keeps its state; arguments never become script text. */
export class ChromeScripts {
  readonly #loaded = new Map<string, Promise<unknown>>();

  constructor(private readonly execute: (script: string, ...args: string[]) => Promise<unknown>) {}

  caller<Api>(script: string): ChromeCall<Api> {
    return (async (member: string, ...args: unknown[]) => {
      await this.#load(script);
      const reply = await this.execute(
        `return (${callScript.toString()})(...arguments);`,
        script,
        member,
        JSON.stringify(args),
      );
      const { value, error } = JSON.parse(reply as string) as { value?: unknown; error?: string };
      if (error !== undefined)
        throw new ToolError('browser_error', `The browser could not do that (${member}: ${error}).`);
      return value;
    }) as ChromeCall<Api>;
  }

  #load(script: string): Promise<unknown> {
    let loading = this.#loaded.get(script);
    if (!loading) {
      loading = this.execute(`${browserScript(script)}\n(${keepScript.toString()})(arguments[0], api);`, script);
      loading.catch(() => this.#loaded.delete(script));
      this.#loaded.set(script, loading);
    }
    return loading;
  }
}
