import type { KeptBody } from '../../../common/extension/protocol.js';
import { type StreamFilter, webRequest } from './web-extension.js';

/** A filter that nothing refers to can be garbage-collected in mid-response, and its page would wait for ever. */
const attached = new Set<StreamFilter>();

/** Copies the start of a response on its way to the page, and only passes on the rest. */
export class BodyTap {
  /** This is set once no more of the body will be kept. */
  outcome: 'whole' | 'cut' | 'failed' | undefined;
  #chunks: Uint8Array[] = [];
  #size = 0;

  /** `grant` is told how many bytes are kept and how many more have come, and says how many of those to keep. */
  constructor(requestId: string, grant: (kept: number, more: number) => number, ended: () => void) {
    const filter = webRequest.filterResponseData(requestId);
    const end = (outcome: BodyTap['outcome']): void => {
      this.outcome ??= outcome;
      ended();
    };
    attached.add(filter);
    filter.ondata = ({ data }) => {
      // The data is passed on by hand, since disconnecting the filter in mid-response can damage what the page gets.
      if (this.outcome) return filter.write(data);
      const { byteLength } = data;
      const count = grant(this.#size, byteLength);
      this.#chunks.push(new Uint8Array(data.slice(0, count)));
      this.#size += count;
      filter.write(data);
      if (count < byteLength) end('cut');
    };
    filter.onstop = () => {
      attached.delete(filter);
      filter.close();
      end('whole');
    };
    filter.onerror = () => {
      attached.delete(filter);
      end('failed');
    };
  }

  get size(): number {
    return this.#size;
  }

  /** Hands over what was kept. Whatever is still to come goes to the page alone. */
  take(): KeptBody {
    this.outcome ??= 'cut';
    const body = this.peek();
    this.#chunks = [];
    return body;
  }

  /** What has been kept so far. */
  peek(): KeptBody {
    const bytes = new Uint8Array(this.#size) as Uint8Array & { toBase64(): string };
    let position = 0;
    for (const chunk of this.#chunks) {
      bytes.set(chunk, position);
      position += chunk.length;
    }
    return { base64: bytes.toBase64(), truncated: this.outcome !== 'whole' };
  }
}
