import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { constants, type Context, createContext, runInContext } from 'node:vm';
import { abortable, type Wait } from '../../support/wait.js';

const MOST_OUTPUT_CHARS = 262_144;

type Lookup = (name: string) => unknown;

/** One run of the agent's code: fresh globals, its output captured and its timers ended with it. It is no sandbox. */
export class NodeRun {
  readonly output = { text: '', cut: false };
  readonly #context: Context;
  readonly #given: Set<string>;
  readonly #timers = new Set<NodeJS.Timeout>();
  #lookUp: Lookup | undefined;

  constructor(
    private readonly code: string,
    scope: Record<string, unknown>,
  ) {
    this.#context = createContext();
    const ofEveryContext = runInContext('Object.getOwnPropertyNames(globalThis)', this.#context) as string[];
    for (const name of Object.getOwnPropertyNames(globalThis).filter((each) => !ofEveryContext.includes(each))) {
      // Each global is read only on use, since Node loads some of them lazily.
      const get = (): unknown => Reflect.get(globalThis, name);
      const set = (value: unknown): void => void Object.defineProperty(this.#context, name, { value, writable: true });
      Object.defineProperty(this.#context, name, { get, set, configurable: true });
    }
    Object.assign(this.#context, this.#ownGlobals(), scope);
    this.#given = new Set([...ofEveryContext, ...Object.getOwnPropertyNames(this.#context)]);
  }

  /** Resolves with what the code returns. A loop that never yields can be stopped only before the first `await`. */
  async execute({ signal, deadline }: Wait, expired: Error): Promise<unknown> {
    Object.defineProperty(this.#context, '_expose', { value: (lookUp: Lookup) => (this.#lookUp = lookUp) });
    try {
      const running: unknown = runInContext(
        `(async () => { _expose((_name) => eval(_name));${this.code}\n})()`,
        this.#context,
        {
          filename: 'code',
          timeout: Math.max(Math.ceil(deadline - Date.now()), 1),
          importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
        },
      );
      return await abortable(Promise.resolve(running), signal);
    } catch (error) {
      throw (error as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? expired : error;
    } finally {
      for (const timer of this.#timers) clearTimeout(timer);
    }
  }

  /** What the code declared at its top level or assigned to a global, but for names that start with `_`. */
  variables(): [string, unknown][] {
    // A function's variables cannot be listed, so each word of its text is looked up from inside it.
    const words = this.code.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? [];
    const names = [...new Set([...words, ...Object.keys(this.#context)])];
    return names.flatMap((name): [string, unknown][] => {
      if (/^(_|(this|null|true|false|debugger)$)/.test(name) || !/^[\p{ID_Continue}$]+$/u.test(name)) return [];
      try {
        const value = this.#lookUp?.(name);
        const inherited = this.#given.has(name) || name in Object.prototype;
        return inherited && Object.is(value, runInContext(name, this.#context)) ? [] : [[name, value]];
      } catch {
        return [];
      }
    });
  }

  #ownGlobals(): Record<string, unknown> {
    const stream = new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        const text = chunk.toString();
        const room = MOST_OUTPUT_CHARS - this.output.text.length;
        this.output.text += text.slice(0, room);
        this.output.cut ||= text.length > room;
        done();
      },
    });
    const tracked =
      (start: (callback: () => void, milliseconds?: number) => NodeJS.Timeout) =>
      (...args: Parameters<typeof start>): NodeJS.Timeout => {
        const timer = start(...args);
        this.#timers.add(timer);
        return timer;
      };
    return {
      console: new Console(stream),
      process: new Proxy(process, {
        get: (real, key): unknown => (key === 'stdout' || key === 'stderr' ? stream : Reflect.get(real, key)),
      }),
      require: createRequire(join(process.cwd(), 'code.js')),
      setTimeout: tracked(setTimeout),
      setInterval: tracked(setInterval),
    };
  }
}
