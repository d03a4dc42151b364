import { type ChildProcess, spawn } from 'node:child_process';
import { runAfterExit } from './after-exit.js';

const KEPT_OUTPUT_CHARS = 8192;

export interface OwnedProcessOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  /** Open files that the child gets as descriptors 3 and up. */
  files?: number[];
}

/** A program that we started, here or in a sandbox. */
export type Child = Pick<OwnedProcess, 'pid' | 'ended' | 'running' | 'output' | 'stop'>;

/** A child that cannot outlive us, with its own descendants, and whose output never fills a pipe or reaches our stdout. */
export class OwnedProcess {
  /** Resolves, never rejects, with how the process ended, such as "exited with status 1". */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #output = '';
  #running = true;

  constructor(command: string, args: readonly string[], { files = [], ...options }: OwnedProcessOptions = {}) {
    const detached = process.platform !== 'win32';
    const child = spawn(command, args, {
      ...options,
      detached,
      windowsHide: true,
      stdio: ['ignore', 'pipe', 'pipe', ...files],
    });
    this.#child = child;
    const callOff = child.pid === undefined ? undefined : runAfterExit('kill -s KILL -- "-$1"', String(child.pid));
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.#output = (this.#output + text).slice(-KEPT_OUTPUT_CHARS);
      });
    }
    this.ended = new Promise((resolve) => {
      child.once('error', (error) => {
        this.#running = false;
        resolve(`could not be started (${error.message})`);
      });
      child.once('exit', (status, signal) => {
        this.#signalGroup('SIGKILL');
        this.#running = false;
        callOff?.();
        const end = (): void => resolve(signal ? `was ended by ${signal}` : `exited with status ${String(status)}`);
        // The last output often explains the exit, but a descendant outside the group could hold the pipes for good.
        child.once('close', end);
        setTimeout(end, 250).unref();
      });
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get running(): boolean {
    return this.#running;
  }

  /** The end of what the process wrote to stdout and stderr. */
  get output(): string {
    return this.#output;
  }

  /** Asks the process to end, and kills it if it has not after `graceMs`. With no grace it is killed at once. */
  async stop(graceMs = 0): Promise<void> {
    if (graceMs > 0) this.#child.kill('SIGTERM');
    const timer = setTimeout(() => this.#signalGroup('SIGKILL'), graceMs);
    await this.ended;
    clearTimeout(timer);
  }

  #signalGroup(signal: NodeJS.Signals): void {
    if (!this.#running || this.pid === undefined) return;
    try {
      process.kill(process.platform === 'win32' ? this.pid : -this.pid, signal);
    } catch {
      // The group is already empty.
    }
  }
}
