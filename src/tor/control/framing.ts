import { TorProtocolError } from './errors.js';

const LINE_FEED = 0x0a;

export interface ReplyLine {
  status: number;
  text: string;
  /** The decoded block that followed a `+` line, its lines joined by `\n`. */
  data?: string;
}

/** A whole reply or event. */
export interface Reply {
  /** The status of the last line. */
  status: number;
  lines: ReplyLine[];
  /** The reply as it was sent, with `\n` between lines. */
  raw: string;
}

/** Turns bytes, however they are cut, into replies. */
export class ReplyParser {
  #unfinishedLine: Buffer[] = [];
  #bytes = 0;
  #rawLines: string[] = [];
  #lines: ReplyLine[] = [];
  #block: { owner: ReplyLine; lines: string[] } | undefined;

  constructor(readonly maxReplyBytes: number) {}

  /** Yields each reply that `chunk` completes. After it has thrown, the stream cannot be read further. */
  *push(chunk: Buffer): Generator<Reply> {
    for (let start = 0; start < chunk.length;) {
      const lineFeed = chunk.indexOf(LINE_FEED, start);
      const end = lineFeed === -1 ? chunk.length : lineFeed + 1;
      this.#bytes += end - start;
      if (this.#bytes > this.maxReplyBytes) {
        throw new TorProtocolError(`A reply is larger than the limit of ${this.maxReplyBytes} bytes.`);
      }
      this.#unfinishedLine.push(chunk.subarray(start, end));
      start = end;
      if (lineFeed === -1) return;
      const line = Buffer.concat(this.#unfinishedLine.splice(0)).toString();
      const reply = this.#takeLine(line.slice(0, line.endsWith('\r\n') ? -2 : -1));
      if (reply) yield reply;
    }
  }

  #takeLine(raw: string): Reply | undefined {
    this.#rawLines.push(raw);
    if (this.#block) {
      if (raw === '.') {
        this.#block.owner.data = this.#block.lines.join('\n');
        this.#block = undefined;
      } else {
        this.#block.lines.push(raw.startsWith('.') ? raw.slice(1) : raw);
      }
      return undefined;
    }
    if (!/^\d{3}[ +-]/.test(raw)) throw new TorProtocolError('The peer does not speak the tor control protocol.');
    const line: ReplyLine = { status: Number(raw.slice(0, 3)), text: raw.slice(4) };
    this.#lines.push(line);
    if (raw[3] === '+') this.#block = { owner: line, lines: [] };
    if (raw[3] !== ' ') return undefined;
    this.#bytes = 0;
    return { status: line.status, lines: this.#lines.splice(0), raw: this.#rawLines.splice(0).join('\n') };
  }
}
