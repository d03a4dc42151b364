import type { Http2Session, Http2Stream, SessionOptions } from 'node:http2';
import { PassThrough, type Readable } from 'node:stream';
import type { Header } from '../flows/headers.js';
import { MAX_HEAD_BYTES } from './upstream.js';

const MIB = 1024 * 1024;

export const HTTP2 = 'HTTP/2.0';

/** With HTTP/2's default window of 64 kB, each round trip through tor would carry no more than that. */
export const SESSION_OPTIONS = {
  settings: { initialWindowSize: 4 * MIB, enablePush: false, maxHeaderListSize: MAX_HEAD_BYTES },
  maxSessionMemory: 128,
  maxHeaderListPairs: 2000,
  maxSendHeaderBlockLength: MAX_HEAD_BYTES,
} satisfies SessionOptions;

export function widenWindow(session: Http2Session): void {
  if (!session.destroyed) session.setLocalWindowSize(16 * MIB);
}

/** Node refuses to send these headers twice, though sites do. */
const SINGLE_VALUED = new Set(
  `access-control-allow-credentials access-control-max-age access-control-request-method age authorization
  content-encoding content-language content-length content-location content-md5 content-range content-type date dnt
  etag expires from host if-match if-modified-since if-none-match if-range if-unmodified-since last-modified location
  max-forwards proxy-authorization range referer retry-after tk upgrade-insecure-requests user-agent
  x-content-type-options`.split(/\s+/),
);

/** Node takes an object, so a repeated header moves up to its first occurrence. */
export function headerObject(headers: readonly Header[]): Record<string, string | string[]> {
  const grouped = new Map<string, string[]>();
  for (const [name, value] of headers) grouped.set(name, [...(grouped.get(name) ?? []), value]);
  return Object.fromEntries(
    [...grouped].map(([name, values]) => [
      name,
      values.length === 1 || SINGLE_VALUED.has(name) ? [...new Set(values)].join(', ') : values,
    ]),
  );
}

/** The peer gave up on a stream, for the reason that `rstCode` names. */
export class StreamReset extends Error {
  constructor(readonly rstCode: number) {
    super(`HTTP/2 stream reset with code ${rstCode}`);
  }
}

/**
 * Node ends a stream that was reset as if it were whole. The stream returned here fails instead.
 * Call this before the end of the message can have arrived.
 */
export function bodyOf(stream: Http2Stream): Readable {
  const body = new PassThrough();
  let whole = false;
  let settled = false;
  // A reset may carry NO_ERROR, so `rstCode` cannot tell a whole message. But only END_STREAM ends a stream still open.
  const push = stream.push.bind(stream);
  stream.push = (chunk: unknown): boolean => {
    whole ||= chunk === null && !stream.closed;
    return push(chunk);
  };
  const settle = (): void => {
    if (settled) return;
    settled = true;
    // A connection that fails after a whole message destroys the stream with the end still unread in it.
    for (let rest: unknown = stream.read(); rest !== null; rest = stream.read()) body.write(rest);
    if (whole) body.end();
    else body.destroy(new StreamReset(stream.rstCode));
  };
  stream.on('data', (chunk: Buffer) => {
    if (!settled && !body.write(chunk)) stream.pause();
  });
  body.on('drain', () => stream.resume());
  stream.on('error', settle).once('end', settle).once('close', settle);
  // The error may come before a reader is attached, who then finds it in `errored`.
  return body.on('error', () => undefined);
}
