// Request bodies are read here, because an extension is given forms only as parsed fields, and files not at all.
import { instance } from '../gecko/gecko.js';
import { matches } from '../../common/extension/patterns.js';
import type { CaptureOrder, KeptBody } from '../../common/extension/protocol.js';
import { type Channel, dropHeldResources, observe, type Request } from './channel.js';

interface Stream {
  QueryInterface(iface: unknown): { tell(): number; seek(from: number, offset: number): void };
  available(): number;
}

interface Watch {
  order: CaptureOrder;
  room: number;
  /** The captured bodies by request id and URL, kept until the server asks for them. */
  bodies: Map<string, KeptBody>;
}

declare const Ci: Record<string, unknown>;

const FROM_START = 0;
const watches = new Map<string, Watch>();

export function startUploads(): void {
  observe('http-on-before-connect', record);
}

export function watchUploads(orders: CaptureOrder[]): void {
  for (const order of orders.filter(({ id }) => !watches.has(id))) {
    watches.set(order.id, { order, room: order.room, bodies: new Map() });
    dropHeldResources();
  }
}

export function keepUploadsOf(captureIds: string[]): void {
  for (const id of watches.keys()) if (!captureIds.includes(id)) watches.delete(id);
}

export function takeUpload(captureId: string, requestId: string, url: string): KeptBody | undefined {
  const watch = watches.get(captureId);
  const body = watch?.bodies.get(`${requestId} ${url}`);
  watch?.bodies.delete(`${requestId} ${url}`);
  if (body && watch?.order.rolling) watch.room += atob(body.base64).length;
  return body;
}

function record(channel: Channel, { id, finalURL }: Request): void {
  for (const watch of watches.values()) {
    const { uploadStream } = channel.QueryInterface(Ci.nsIUploadChannel) as { uploadStream: Stream | null };
    if (!uploadStream || !watch.order.patterns.some((pattern) => matches(pattern, finalURL))) continue;
    const { bytes, truncated } = peek(uploadStream, Math.min(watch.order.maxBodyBytes, watch.room));
    watch.room -= bytes.length;
    watch.bodies.set(`${id} ${finalURL}`, { base64: btoa(bytes), truncated });
  }
}

/** Reads the start of a stream and leaves it as it was. One that cannot be rewound is not read. */
function peek(stream: Stream, most: number): { bytes: string; truncated: boolean } {
  const reader = instance('@mozilla.org/binaryinputstream;1', 'nsIBinaryInputStream') as {
    setInputStream(stream: Stream): void;
    readBytes(count: number): string;
  };
  try {
    const seekable = stream.QueryInterface(Ci.nsISeekableStream);
    const position = seekable.tell();
    seekable.seek(FROM_START, 0);
    try {
      const size = stream.available();
      reader.setInputStream(stream);
      return { bytes: reader.readBytes(Math.min(size, most)), truncated: size > most };
    } finally {
      seekable.seek(FROM_START, position);
    }
  } catch {
    return { bytes: '', truncated: true };
  }
}
