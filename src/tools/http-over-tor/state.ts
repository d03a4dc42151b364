import type { SessionPart } from '../../session/part.js';
import { ToolError } from '../../common/errors.js';
import type { HttpClient } from '../../tor/http/client.js';
import type { Cookies } from '../../tor/http/cookies.js';
import type { Fetched } from './messages.js';

/** What HTTP over tor keeps between calls. The code that fills it is loaded on first use. */
export class HttpState implements SessionPart {
  client: HttpClient | undefined;
  keptCookies: Cookies | undefined;
  /** The last response, so that reading on in its body does not send the request again. */
  last: { request: string; fetched: Fetched } | undefined;
  #identity = new AbortController();

  /** Aborts at the next new identity. */
  get identity(): AbortSignal {
    return this.#identity.signal;
  }

  forget(): string[] {
    const used = this.client !== undefined;
    const reason = new ToolError('cancelled', 'The request was ended by a new identity.');
    this.#identity.abort(reason);
    this.#identity = new AbortController();
    this.client?.reset(reason);
    this.keptCookies = this.last = undefined;
    return used ? ['The connections and kept cookies of HTTP over tor are gone.'] : [];
  }

  close(): void {
    this.client?.reset(new ToolError('shutting_down', 'The server is shutting down.'));
  }
}
