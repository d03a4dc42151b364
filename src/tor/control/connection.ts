import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { TorArgumentError, TorConnectionError, type TorControlError, TorProtocolError } from './errors.js';
import { TorReplyError, TorTimeoutError } from './errors.js';
import { type Reply, ReplyParser } from './framing.js';
import { encodeData } from './syntax.js';
import { guardedTrace, type Trace } from './trace.js';

/** A `socket` is any byte stream that leads to the control port. It is destroyed when the connection ends. */
export type ControlAddress = { host?: string; port: number } | { path: string } | { socket: Duplex };

export interface ConnectionLimits {
  /** How long tor may take over one command. Default 30 s. */
  timeoutMs?: number;
  /** The largest reply or event. Default 64 MiB, which holds every descriptor of the network. */
  maxReplyBytes?: number;
  /** Sees all that is sent and received, but for passwords and keys. */
  trace?: Trace;
}

interface Pending {
  verb: string;
  resolve: (reply: Reply) => void;
  reject: (error: Error) => void;
}

/** One socket to tor: pairs replies with commands by their order, and hands events on. */
export class ControlConnection {
  /** Resolves, never rejects, with why the connection ended. */
  readonly closed: Promise<TorControlError>;
  onEvent: (event: Reply) => void = () => undefined;
  readonly #socket: Duplex;
  readonly #trace: Trace | undefined;
  readonly #timeoutMs: number;
  readonly #pending: Pending[] = [];
  #timer: NodeJS.Timeout | undefined;
  #closeReason: TorControlError | undefined;
  #announceClose: (reason: TorControlError) => void = () => undefined;

  constructor(address: ControlAddress, { timeoutMs = 30_000, maxReplyBytes = 64 * 2 ** 20, trace }: ConnectionLimits) {
    this.#timeoutMs = timeoutMs;
    this.#trace = trace && guardedTrace(trace);
    this.closed = new Promise((resolve) => (this.#announceClose = resolve));
    const parser = new ReplyParser(maxReplyBytes);
    this.#socket = socketTo(address)
      .on('error', (cause) => this.close(new TorConnectionError(`The connection failed: ${cause.message}`, { cause })))
      .on('close', () => this.close(new TorConnectionError('tor closed the control connection.')))
      .on('end', () => this.#socket.destroy())
      .on('data', (chunk: Buffer) => {
        try {
          for (const reply of parser.push(chunk)) this.#dispatch(reply);
        } catch (error) {
          this.close(error instanceof TorProtocolError ? error : new TorProtocolError(String(error)));
        }
      })
      .resume();
    if (this.#socket.destroyed) this.close();
  }

  /** Sends one command, with `data` as its body if it is a `+` command, and gives tor's reply whatever its status. */
  async request(line: string, data?: string): Promise<Reply> {
    if (/[\r\n\0]/.test(line)) throw new TorArgumentError('A command is one line: it cannot hold CR, LF or NUL.');
    // tor would take the commands that follow as the missing body, or the body as commands.
    if (line.startsWith('+') !== (data !== undefined)) {
      throw new TorArgumentError('A command has a body if, and only if, it starts with "+".');
    }
    if (this.#closeReason) throw this.#closeReason;
    return new Promise((resolve, reject) => {
      if (this.#pending.push({ verb: verbOf(line), resolve, reject }) === 1) this.#timeOldestCommand();
      this.#trace?.('sent', data === undefined ? line : `${line}\n${data}`);
      this.#socket.write(`${line}\r\n${data === undefined ? '' : encodeData(data)}`);
    });
  }

  /** As `request`, but a refusal throws. */
  async send(line: string, data?: string): Promise<Reply> {
    const reply = await this.request(line, data);
    const refusal = reply.lines.find(({ status }) => status >= 400);
    if (refusal) throw new TorReplyError(refusal.status, refusal.text, verbOf(line));
    return reply;
  }

  close(reason: TorControlError = new TorConnectionError('The control connection is closed.')): void {
    if (this.#closeReason) return;
    this.#closeReason = reason;
    clearTimeout(this.#timer);
    this.#socket.destroy();
    for (const { reject } of this.#pending.splice(0)) reject(reason);
    this.#announceClose(reason);
  }

  #dispatch(reply: Reply): void {
    this.#trace?.('received', reply.raw);
    if (reply.status >= 600 && reply.status < 700) {
      this.onEvent(reply);
      return;
    }
    const command = this.#pending.shift();
    if (!command) throw new TorProtocolError(`tor sent a ${reply.status} reply to no command.`);
    this.#timeOldestCommand();
    command.resolve(reply);
  }

  #timeOldestCommand(): void {
    clearTimeout(this.#timer);
    const [oldest] = this.#pending;
    if (!oldest) return;
    const expire = (): void => {
      if (this.#pending[0] !== oldest) return;
      this.close(new TorTimeoutError(`tor did not answer ${oldest.verb} within ${this.#timeoutMs / 1000} s.`));
    };
    // If this process stalled, the reply may be waiting in the socket. setImmediate lets it be read before the
    // time-out.
    this.#timer = setTimeout(() => setImmediate(expire), this.#timeoutMs);
  }
}

function socketTo(address: ControlAddress): Duplex {
  if ('socket' in address) return address.socket;
  const target = 'path' in address ? { path: address.path } : { host: address.host ?? '127.0.0.1', port: address.port };
  return connect(target).setNoDelay();
}

/** Errors name only the verb, since arguments can be passwords and keys. */
function verbOf(line: string): string {
  return /[A-Za-z_]+/.exec(line)?.[0] ?? 'the command';
}
