import type { Socket } from 'node:net';
import type { Duplex, Readable } from 'node:stream';
import type { SocksCredentials } from '../../common/socks-credentials.js';
import type { Address, RequestHead, ResponseHead } from '../flows/flow.js';
import type { Header } from '../flows/headers.js';

/** Opens a stream through tor. Nothing in this folder opens a connection in any other way. */
export type Dial = (target: Address, credentials: SocksCredentials, signal: AbortSignal) => Promise<Socket>;

export interface SiteResponse {
  head: ResponseHead;
  /** The body fails with an error, and never just ends, if the site did not send all of it. */
  body: Readable;
  /** The trailers are known once the body has ended. */
  trailers: () => Header[];
  /** The connection itself, after a 101. */
  upgraded?: Duplex;
}

/** The way to one site for one browser connection or one replay. It is never shared, so neither is its circuit. */
export interface Upstream {
  send(head: RequestHead, body: Readable | undefined, signal: AbortSignal): Promise<SiteResponse>;
}

/** Firefox's own limit for the head of a response. */
export const MAX_HEAD_BYTES = 393_216;

/** A site may answer before it has read the whole upload. The rest is then discarded, so the browser can finish. */
export function upload(body: Readable, request: NodeJS.WritableStream): void {
  body.pipe(request);
  request.once('close', () => body.unpipe(request).resume());
}
