import { AsyncLocalStorage } from 'node:async_hooks';
import type { Recorded } from '../session/journal/journal.js';
import { HandOver } from '../session/hand-over.js';
import type { Session } from '../session/session.js';
import { asError, codeOf, messageOf, ToolError } from '../common/errors.js';
import { diskFull, isDiskFull } from '../support/files/whole-file.js';
import { firstAbort } from '../support/processes/signals.js';
import type { Wait } from '../support/wait.js';
import type { Tool, ToolContext } from '../tools/define.js';
import { parseArguments } from './arguments.js';
import { CallClock, type CallOptions } from './call-clock.js';
import { CallQueue } from './call-queue.js';
import { IdentityGate, type Renewal } from './identity-gate.js';
import type { Registry } from './registry.js';

/** Lets a tool whose own `timeout` has run out give its own, better error first. */
const TIMEOUT_MARGIN_SECONDS = 5;
/** After an abort, how long a handler has to say what it was in the middle of. */
const LAST_WORD_MS = 250;

/** A call in progress whose handler may call other tools. */
interface Enclosing {
  wait: Wait;
  /** A call that holds the browser queue lends its turn to the calls that it makes, in a queue of their own. */
  queue: CallQueue;
  finished: boolean;
}

/** The one way in: every call is parsed, timed and queued here, and fails only with a ToolError. */
export class Dispatcher {
  readonly #queue = new CallQueue();
  readonly #enclosing = new AsyncLocalStorage<Enclosing>();
  readonly #gate = new IdentityGate();

  constructor(
    readonly session: Session,
    readonly registry: Registry,
  ) {}

  /** Whether the running code belongs to a tool's handler, even one that goes on after its call was cancelled. */
  get insideCall(): boolean {
    return this.#enclosing.getStore()?.finished === false;
  }

  call(tool: Tool, given: unknown, options: CallOptions = {}): Promise<object> {
    const renewal = tool.renewsIdentity?.({ ...(given as object) }) ? this.#gate.request() : undefined;
    const dispatch = (recorded: Recorded): Promise<object> => this.#dispatch(tool, given, options, recorded, renewal);
    return this.session.journal?.record(tool, given, dispatch) ?? dispatch((_args, handle) => handle());
  }

  async #dispatch(
    tool: Tool,
    given: unknown,
    options: CallOptions,
    recorded: Recorded,
    renewal?: Renewal,
  ): Promise<object> {
    let args: Record<string, unknown>;
    try {
      args = parseArguments(tool, given);
    } catch (error) {
      renewal?.failed(error);
      throw error;
    }
    const outer = this.insideCall ? this.#enclosing.getStore() : undefined;
    const seconds = tool.seconds?.(args) ?? args.timeout;
    const asked = typeof seconds === 'number' ? seconds + TIMEOUT_MARGIN_SECONDS : 0;
    const wait = outer
      ? partOf(outer.wait, options)
      : new CallClock(Math.max(this.session.config.callTimeout, asked), options);
    const queue = outer?.queue ?? this.#queue;
    const scope: Enclosing = { wait, queue: tool.unqueued ? queue : new CallQueue(), finished: false };
    const started = performance.now();
    let code: string | undefined;
    try {
      wait.signal.throwIfAborted();
      this.#admit(tool);
      const handle = (): Promise<object> =>
        recorded(args, () => this.#run(tool, args, { session: this.session, wait }));
      // Tracking async context slows every promise on Node 20, so it is used only where it is needed.
      const run = tool.callsTools ? () => this.#enclosing.run(scope, handle) : handle;
      return await queue.inTurn(tool, run, wait.signal, renewal);
    } catch (error) {
      renewal?.failed(error);
      const failure = toToolError(error);
      code = failure.code;
      throw failure;
    } finally {
      scope.finished = !wait.signal.aborted && code !== 'timeout';
      wait.stop();
      this.session.log.debug({ tool: tool.name, ms: Math.round(performance.now() - started), code }, 'Call ended');
    }
  }

  #admit({ duringHandOver, local, unqueued, effect }: Tool): void {
    const keepsAway = local && unqueued && (effect === 'reads' || effect === 'saves');
    if (!duringHandOver && !keepsAway) this.session.part(HandOver).admit();
  }

  #run(tool: Tool, args: Record<string, unknown>, context: ToolContext): Promise<object> {
    const { signal } = context.wait;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => void setTimeout(() => reject(asError(signal.reason)), LAST_WORD_MS);
      signal.addEventListener('abort', giveUp, { once: true });
      const work = (async () => {
        // A hand-over may have begun while this call was in the queue.
        this.#admit(tool);
        this.#gate.admit(tool);
        // A file name that will be refused must not first cost a request or a click.
        if (typeof args.filename === 'string' && tool.effect === 'acts' && !tool.readsFilename)
          this.session.files.prepare(args.filename);
        return tool.handler(args, context);
      })();
      void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }
}

/** The Wait of a call made by another: it has the outer one's time limit, cancellation and progress. */
function partOf(outer: Wait, { signal, onProgress }: CallOptions): Wait & { stop(): void } {
  const own = new AbortController();
  const stop = (): void => own.abort(new ToolError('cancelled', 'The call was cancelled.'));
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop, { signal: own.signal });
  const progress = (message: string): void => {
    outer.progress(message);
    onProgress?.(message);
  };
  return { signal: firstAbort(outer.signal, own.signal), deadline: outer.deadline, progress, stop };
}

function toToolError(error: unknown): ToolError {
  if (error instanceof ToolError) return error;
  if (isDiskFull(error)) return diskFull('the file');
  if (error instanceof Error && 'path' in error && codeOf(error)) {
    return new ToolError(
      'file_error',
      `A file operation failed (${error.message}). Check the path and its permissions.`,
    );
  }
  return new ToolError('internal_error', `The call failed unexpectedly: ${messageOf(error)}`);
}
