import type { Session } from '../session/session.js';
import { asError, codeOf, messageOf, ToolError } from '../support/errors.js';
import { abortable } from '../support/wait.js';
import type { Tool, ToolContext } from '../tools/define.js';
import { parseArguments } from './arguments.js';
import { CallClock, type CallOptions } from './call-clock.js';
import type { Registry } from './registry.js';

/** Lets a tool whose own `timeout` has run out give its own, better error first. */
const TIMEOUT_MARGIN_SECONDS = 5;
/** After an abort, how long a handler has to say what it was in the middle of. */
const LAST_WORD_MS = 250;

/** The one way in: every call is parsed, timed and queued here, and fails only with a ToolError. */
export class Dispatcher {
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly session: Session,
    readonly registry: Registry,
  ) {}

  async call(name: string, given: unknown, options: CallOptions = {}): Promise<object> {
    const tool = this.registry.find(name);
    const args = parseArguments(tool, given);
    const seconds = tool.seconds?.(args) ?? args.timeout;
    const asked = typeof seconds === 'number' ? seconds + TIMEOUT_MARGIN_SECONDS : 0;
    const wait = new CallClock(Math.max(this.session.config.callTimeout, asked), options);
    const started = performance.now();
    let code: string | undefined;
    try {
      const run = (): Promise<object> => this.#run(tool, args, { session: this.session, wait });
      return await (tool.unqueued ? run() : this.#inTurn(run, wait.signal));
    } catch (error) {
      const failure = toToolError(error);
      code = failure.code;
      throw failure;
    } finally {
      wait.stop();
      this.session.log.debug({ tool: name, ms: Math.round(performance.now() - started), code }, 'Call ended');
    }
  }

  #inTurn(run: () => Promise<object>, signal: AbortSignal): Promise<object> {
    const earlier = this.#queue;
    const result = abortable(earlier, signal).then(run, () => {
      throw new ToolError(
        'busy',
        'An earlier browser call is still running, so this one was not started. Try it again.',
      );
    });
    this.#queue = Promise.allSettled([earlier, result]).then(() => undefined);
    return result;
  }

  #run(tool: Tool, args: Record<string, unknown>, context: ToolContext): Promise<object> {
    const { signal } = context.wait;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => void setTimeout(() => reject(asError(signal.reason)), LAST_WORD_MS);
      signal.addEventListener('abort', giveUp, { once: true });
      const work = (async () => {
        // A file name that will be refused must not first cost a request or a click.
        if (typeof args.filename === 'string' && tool.effect === 'acts') this.session.files.prepare(args.filename);
        return tool.handler(args, context);
      })();
      void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }
}

function toToolError(error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  if (error instanceof Error && 'path' in error && codeOf(error)) {
    return new ToolError(
      'file_error',
      `A file operation failed (${error.message}). Check the path and its permissions.`,
    );
  }
  return new ToolError('internal_error', `The call failed unexpectedly: ${messageOf(error)}`);
}
