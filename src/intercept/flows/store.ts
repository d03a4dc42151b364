import type { Flow, Message, SocketMessage } from './flow.js';

export interface StoreLimits {
  flows: number;
  bytes: number;
  /** The most bytes kept of one body, or of all the messages of one WebSocket. */
  bodyBytes: number;
  socketMessages: number;
}

const MIB = 1024 * 1024;
const LIMITS: StoreLimits = { flows: 10_000, bytes: 128 * MIB, bodyBytes: 8 * MIB, socketMessages: 5000 };
/** Roughly what the objects of one WebSocket message cost, so that empty messages count too. */
const MESSAGE_OVERHEAD = 256;

export interface StoredFlow {
  flow: Flow;
  /** The value of the store's cursor at this flow's last change. */
  since: number;
}

interface Entry extends StoredFlow {
  weight: number;
  socketBytes: number;
}

/** The most recently changed flows. Each change moves a flow to the end, where a reader's cursor meets it again. */
export class FlowStore {
  /** While this is set, no new flow or WebSocket message is kept. */
  paused = false;
  readonly #entries = new Map<string, Entry>();
  #cursor = 0;
  #weight = 0;
  #dropped = 0;

  constructor(readonly limits: StoreLimits = LIMITS) {}

  get cursor(): number {
    return this.#cursor;
  }

  get size(): number {
    return this.#entries.size;
  }

  /** How many flows the limits pushed out since the last `clear`. */
  get dropped(): number {
    return this.#dropped;
  }

  get(id: string): StoredFlow | undefined {
    return this.#entries.get(id);
  }

  holds(flow: Flow): boolean {
    return this.#entries.get(flow.id)?.flow === flow;
  }

  /** A snapshot of the flows that changed after `cursor`, in the order of their last change. */
  after(cursor = 0): StoredFlow[] {
    return [...this.#entries.values()]
      .filter(({ since }) => since > cursor)
      .map(({ flow, since }) => ({ flow, since }));
  }

  add(flow: Flow): void {
    if (this.paused) return;
    for (const message of [flow.request, flow.response]) message?.body.trim(this.limits.bodyBytes);
    const socketBytes = (flow.websocket?.messages ?? []).reduce((sum, { body }) => sum + body.weight, 0);
    this.#entries.set(flow.id, { flow, since: 0, weight: 0, socketBytes });
    this.changed(flow);
  }

  /** Takes over the flows of another store, and the count of those that it had no room for. */
  absorb(other: FlowStore): void {
    for (const { flow } of other.after()) this.add(flow);
    this.#dropped += other.dropped;
  }

  /** An open WebSocket comes back after it was cleared or pushed out, or its later messages would be lost unseen. */
  addSocketMessage(flow: Flow, message: SocketMessage): void {
    if (this.paused) return;
    if (!this.#entries.has(flow.id)) this.add(flow);
    const entry = this.#entries.get(flow.id);
    if (entry?.flow !== flow) return;
    message.body.trim(this.limits.bodyBytes);
    flow.websocket?.messages.push(message);
    entry.socketBytes += message.body.weight;
    this.changed(flow);
  }

  changed(flow: Flow): void {
    const entry = this.#entries.get(flow.id);
    if (entry?.flow !== flow) return;
    this.#dropOldMessages(entry);
    const socketWeight = entry.socketBytes + (flow.websocket?.messages.length ?? 0) * MESSAGE_OVERHEAD;
    const weight = weightOf(flow.request) + weightOf(flow.response) + (flow.request?.path.length ?? 0) + socketWeight;
    this.#weight += weight - entry.weight;
    entry.weight = weight;
    entry.since = ++this.#cursor;
    this.#entries.delete(flow.id);
    this.#entries.set(flow.id, entry);
    this.#dropOldFlows();
  }

  /** Removes all flows. The cursor is not reset, so a reader that still holds an old one skips nothing. */
  clear(): void {
    for (const entry of this.#entries.values()) this.#remove(entry);
    this.#dropped = 0;
  }

  /** A new, empty store that continues this one's cursor. Connections that still write to this one cannot reach it. */
  successor(): FlowStore {
    const store = new FlowStore(this.limits);
    store.#cursor = this.#cursor;
    return store;
  }

  #dropOldMessages(entry: Entry): void {
    const log = entry.flow.websocket;
    if (!log) return;
    const { socketMessages, bodyBytes } = this.limits;
    let count = 0;
    for (const { body } of log.messages) {
      const left = log.messages.length - count;
      if (left === 1 || (left <= socketMessages && entry.socketBytes <= bodyBytes)) break;
      entry.socketBytes -= body.weight;
      count++;
    }
    log.messages.splice(0, count);
    log.dropped += count;
  }

  #dropOldFlows(): void {
    while (this.#entries.size > this.limits.flows || this.#weight > this.limits.bytes) {
      const [oldest] = this.#entries.values();
      if (!oldest) return;
      this.#remove(oldest);
      this.#dropped++;
    }
  }

  /** An open connection still refers to its flow, so the bodies are freed here explicitly. */
  #remove({ flow, weight }: Entry): void {
    this.#entries.delete(flow.id);
    this.#weight -= weight;
    flow.request?.body.trim(0);
    flow.response?.body.trim(0);
    if (flow.websocket) flow.websocket.dropped += flow.websocket.messages.splice(0).length;
  }
}

function weightOf(message: Message | undefined): number {
  return message?.headers.reduce((sum, [name, value]) => sum + name.length + value.length, message.body.weight) ?? 0;
}
