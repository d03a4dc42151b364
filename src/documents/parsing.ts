import { closeSync, constants, openSync } from 'node:fs';
import { failure, outOfTime } from './faults.js';
import { OCR_PATIENCE_MS, PATIENCE_MS } from './limits.js';
import type { Demand, Job, Parser, ParserMessage, StartParser } from './worker/messages.js';

/** The life of one parser: it starts on the first demand, and is stopped when it ends, fails or stalls. */
export abstract class Parsing {
  ended = false;
  #parser: Promise<Parser> | undefined;
  #descriptor: number | undefined;
  #stall: NodeJS.Timeout | undefined;
  #stopped: Promise<void> | undefined;
  #rest: () => void = () => undefined;

  constructor(
    private readonly path: string,
    readonly job: Omit<Job, 'descriptor'>,
    private readonly start: StartParser,
  ) {}

  /** Lets the parser work, and resolves when it has paused or ended. */
  async advance(demand: Demand): Promise<void> {
    if (this.ended) return;
    const parser = await (this.#parser ??= this.#startParser());
    await new Promise<void>((resolve) => {
      this.#rest = resolve;
      if (this.ended) return resolve();
      this.#allow(PATIENCE_MS);
      parser.demand(demand);
    });
  }

  /** Resolves once a parser that has ended has given back its memory. */
  async released(): Promise<void> {
    await this.#stopped;
  }

  stop(): Promise<void> {
    this.ended = true;
    clearTimeout(this.#stall);
    this.#rest();
    return (this.#stopped ??= this.#stopParser());
  }

  protected abstract take(message: ParserMessage): void;

  protected receive(message: ParserMessage): void {
    if (this.ended) return;
    switch (message.kind) {
      case 'text':
      case 'entered':
        this.#allow(PATIENCE_MS);
        break;
      case 'ocr':
        return this.#allow(OCR_PATIENCE_MS);
      case 'paused':
        clearTimeout(this.#stall);
        return this.#rest();
      case 'failed':
      case 'ended':
        void this.stop();
    }
    this.take(message);
  }

  async #startParser(): Promise<Parser> {
    // Without O_NONBLOCK, a named pipe in the file's place would hold the server for good.
    const descriptor = openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.#descriptor = descriptor;
    return this.start({ ...this.job, descriptor }, (message) => this.receive(message));
  }

  async #stopParser(): Promise<void> {
    await (await this.#parser?.catch(() => undefined))?.stop();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }

  #allow(milliseconds: number): void {
    clearTimeout(this.#stall);
    this.#stall = setTimeout(() => this.receive(failure(outOfTime())), milliseconds);
  }
}
