import { closeSync, constants, openSync } from 'node:fs';
import type { Document } from './document.js';
import { failure, Fault, outOfTime } from './faults.js';
import { MOST_TEXT_CHARS, OCR_PATIENCE_MS, PATIENCE_MS } from './limits.js';
import type { Demand, Job, Parser, ParserMessage, StartParser } from './worker/messages.js';

const MOST_NOTES = 20;

/** What one parser has made of one file so far. */
export class Reading {
  type = 'file';
  typeName = 'file';
  opened: Pick<Document, 'pages' | 'feed'> | undefined;
  image: { mimeType: string; data: string } | undefined;
  text = '';
  readonly notes = new Set<string>();
  /** The first page that the text does not have whole. */
  nextPage: number;
  ended = false;
  /** Why it ended before the file did. */
  fault: Fault | undefined;
  #parser: Promise<Parser> | undefined;
  #descriptor: number | undefined;
  #stall: NodeJS.Timeout | undefined;
  #stopped: Promise<void> | undefined;
  #rest: () => void = () => undefined;

  constructor(
    private readonly path: string,
    readonly job: Omit<Job, 'descriptor'>,
    private readonly start: StartParser,
  ) {
    this.nextPage = job.firstPage ?? 1;
  }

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

  /** Stops it so that a call that is still waiting does not take the text for whole. */
  cancel(): void {
    if (!this.ended) this.#receive(failure(new Fault('document_unreadable', 'was closed while it was being read')));
  }

  stop(): Promise<void> {
    this.ended = true;
    clearTimeout(this.#stall);
    this.#rest();
    return (this.#stopped ??= this.#stopParser());
  }

  async #startParser(): Promise<Parser> {
    // Without O_NONBLOCK, a named pipe in the file's place would hold the server for good.
    const descriptor = openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.#descriptor = descriptor;
    return this.start({ ...this.job, descriptor }, (message) => this.ended || this.#receive(message));
  }

  async #stopParser(): Promise<void> {
    await (await this.#parser?.catch(() => undefined))?.stop();
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }

  #allow(milliseconds: number): void {
    clearTimeout(this.#stall);
    this.#stall = setTimeout(() => this.#receive(failure(outOfTime())), milliseconds);
  }

  #receive(message: ParserMessage): void {
    switch (message.kind) {
      case 'identified':
        [this.type, this.typeName] = [message.type, message.name];
        return;
      case 'opened':
        this.opened = message;
        return;
      case 'image':
        this.image = { mimeType: message.mimeType, data: message.data };
        return;
      case 'text':
        this.text += message.text;
        this.#allow(PATIENCE_MS);
        if (this.text.length > MOST_TEXT_CHARS)
          this.#receive(failure(new Fault('document_too_large', 'has more text than one reading holds')));
        return;
      case 'reached':
        this.nextPage = message.page;
        return;
      case 'note':
        if (this.notes.size < MOST_NOTES) this.notes.add(message.sentence);
        else this.notes.add('Further notes are left out.');
        return;
      case 'ocr':
        return this.#allow(OCR_PATIENCE_MS);
      case 'paused':
        clearTimeout(this.#stall);
        return this.#rest();
      case 'failed':
        this.fault = new Fault(message.code, message.predicate);
        return void this.stop();
      case 'ended':
        return void this.stop();
    }
  }
}
