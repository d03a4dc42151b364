import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { messageOf, ToolError } from '../../common/errors.js';
import { Body } from './body.js';
import {
  type Flow,
  type FlowError,
  type HttpFlow,
  isComplete,
  type Message,
  now,
  type RequestHead,
  type ResponseHead,
  type SocketLog,
} from './flow.js';
import type { Header } from './headers.js';
import type { FlowStore } from './store.js';

/** What all flows of one connection share. */
export type FlowContext = Pick<Flow, 'source' | 'site' | 'server'>;

export function flowErrorOf(error: unknown): FlowError {
  if (error instanceof ToolError) return { code: error.code, message: error.message, at: now() };
  const message = `The connection to the site broke off (${messageOf(error)}).`;
  return { code: 'connection_broken', message, at: now() };
}

/** Writes one exchange into the store as it happens. */
export class Recording {
  readonly flow: HttpFlow;
  readonly #store: FlowStore;

  constructor(store: FlowStore, context: FlowContext, head: RequestHead) {
    this.#store = store;
    this.flow = { id: randomUUID(), ...context, request: { ...head, body: new Body(), startedAt: now() } };
    store.add(this.flow);
  }

  request(body: Readable | undefined): void {
    if (body) this.#tap(this.flow.request, body, () => []);
    else this.flow.request.endedAt = now();
  }

  response(head: ResponseHead, body: Readable, trailers: () => Header[]): void {
    this.flow.response = { ...head, body: new Body(), startedAt: now() };
    this.#tap(this.flow.response, body, trailers);
    this.#store.changed(this.flow);
  }

  socketOpened(head: ResponseHead): void {
    this.flow.response = { ...head, body: new Body(), startedAt: now(), endedAt: now() };
    this.flow.websocket = { messages: [], dropped: 0 };
    this.#store.changed(this.flow);
  }

  socketMessage(fromClient: boolean, binary: boolean, data: Buffer): void {
    const body = new Body();
    body.append(data, this.#store.limits.bodyBytes);
    this.#store.addSocketMessage(this.flow, { fromClient, binary, body, at: now() });
  }

  /** Only the first close frame is recorded, since its sender is the side that closed the socket. */
  socketClosing(close: NonNullable<SocketLog['close']>): void {
    if (this.flow.websocket) this.flow.websocket.close ??= close;
  }

  socketEnded(): void {
    if (this.flow.websocket) this.flow.websocket.endedAt = now();
    this.#store.changed(this.flow);
  }

  /** Only the first cause counts: one side's failure brings down the other. */
  fail(error: unknown): void {
    if (isComplete(this.flow)) return;
    this.flow.error = flowErrorOf(error);
    this.#store.changed(this.flow);
  }

  /** Watches a body without reading it: it stays paused until its real reader comes. */
  #tap(message: Message, body: Readable, trailers: () => Header[]): void {
    body.pause().on('data', (chunk: Buffer) => {
      message.body.append(chunk, this.#store.holds(this.flow) ? this.#store.limits.bodyBytes : 0);
      this.#store.changed(this.flow);
    });
    body.once('end', () => {
      message.body.trim();
      message.endedAt = now();
      if (trailers().length > 0) message.trailers = trailers();
      this.#store.changed(this.flow);
    });
  }
}
