import { ToolError } from '../../common/errors.js';
import { browserScript, standaloneFunction } from '../../support/files/package-files.js';
import type * as Stubs from '../../privileged/gecko/stubs.standalone.js';

/** geckodriver takes one command at a time, so long work is waited for in turns, and other calls come between them. */
const TURN_MS = 250;
/** A script gets two minutes, as long as the browser still answers. */
const MOST_TURNS = 480;

type Member = (...args: never[]) => unknown;

/** Calls an export of a script by name. Arguments and results travel as JSON. */
export type ChromeCall<Api> = <Name extends keyof Api & string>(
  name: Name,
  ...args: Api[Name] extends Member ? Parameters<Api[Name]> : never
) => Promise<Api[Name] extends Member ? Awaited<ReturnType<Api[Name]>> : never>;

/** Runs our privileged scripts. Each is loaded once and keeps its state; arguments never become script text. */
export class ChromeScripts {
  readonly #loaded = new Map<string, Promise<unknown>>();
  /** Tickets of the calls whose results have arrived here, so that the browser may forget those results. */
  readonly #received: number[] = [];
  #lastTicket = 0;

  constructor(private readonly execute: (script: string, ...args: unknown[]) => Promise<unknown>) {}

  caller<Api>(script: string): ChromeCall<Api> {
    return (async (member: string, ...args: unknown[]) => {
      await this.#load(script);
      const { value, error } = await this.#call(script, member, JSON.stringify(args));
      if (error !== undefined)
        throw new ToolError('browser_error', `The browser could not do that (${member}: ${error}).`);
      return value;
    }) as ChromeCall<Api>;
  }

  async #call(script: string, member: string, json: string): Promise<{ value?: unknown; error?: string }> {
    const ticket = ++this.#lastTicket;
    const stub = `return (${standaloneFunction<typeof Stubs>('callScript')})(...arguments);`;
    for (let turn = 0; turn < MOST_TURNS; turn++) {
      const reply = await this.execute(
        stub,
        ticket,
        TURN_MS,
        script,
        member,
        turn === 0 ? json : '',
        this.#received.splice(0),
      );
      if (typeof reply !== 'string') continue;
      this.#received.push(ticket);
      return JSON.parse(reply) as object;
    }
    return { error: 'it never finished' };
  }

  #load(script: string): Promise<unknown> {
    let loading = this.#loaded.get(script);
    if (!loading) {
      loading = this.execute(
        `${browserScript(script)}\n(${standaloneFunction<typeof Stubs>('keepScript')})(arguments[0], api);`,
        script,
      );
      loading.catch(() => this.#loaded.delete(script));
      this.#loaded.set(script, loading);
    }
    return loading;
  }
}
