import { finished, type Readable } from 'node:stream';
import { ToolError } from '../../common/errors.js';
import type { Recording } from '../flows/recording.js';
import type { SiteResponse, Upstream } from './upstream.js';

/** The end of an exchange that receives the response: the browser, or a replay. */
export interface Receiver {
  /** Aborts, with the cause to record, when the response is no longer wanted. */
  signal: AbortSignal;
  /** Must read `response.body`. */
  deliver: (response: SiteResponse) => void;
}

export function cancelledByBrowser(): ToolError {
  return new ToolError('request_cancelled', 'The browser gave up on this request before it was complete.');
}

/** Sends one request and records all that follows. Resolves when the response is whole, and rejects if it never is. */
export async function exchange(
  recording: Recording,
  upstream: Upstream,
  body: Readable | undefined,
  { signal, deliver }: Receiver,
): Promise<void> {
  try {
    recording.request(body);
    const response = await upstream.send(recording.flow.request, body, signal);
    if (response.upgraded) recording.socketOpened(response.head);
    else recording.response(response.head, response.body, response.trailers);
    await new Promise<void>((resolve, reject) => {
      finished(response.body, { signal }, (error) => (error ? reject(error) : resolve()));
      deliver(response);
    });
  } catch (error) {
    recording.fail(signal.aborted ? signal.reason : error);
    throw error;
  }
}
