import { instance } from '../gecko/gecko.js';
import type { HeaderMap } from '../../common/extension/routes.js';
import { type Channel, requestOf } from './channel.js';

interface Reply {
  status: number;
  headers: HeaderMap;
  /** The body as a binary string, with one character for each byte. */
  body: string;
}

interface ReplacedResponse {
  responseStatus: number;
  responseBody: string;
  setResponseHeader(name: string, value: string, merge: boolean): void;
}

declare const Ci: Record<string, unknown>;
declare const Services: {
  obs: { notifyObservers(subject: Channel, topic: string): void };
  tm: { dispatchToMainThread(task: () => void): void };
};

const BODILESS = [204, 205, 304];

/** Answers a request that is about to connect. */
export function replaceResponse(channel: Channel, reply: Reply): void {
  const { status, headers, body } = completed(reply, channel);
  const contract = '@mozilla.org/network/replaced-http-response;1';
  const response = instance(contract, 'nsIReplacedHttpResponse') as ReplacedResponse;
  response.responseStatus = status;
  response.responseBody = body;
  for (const [name, value] of Object.entries(headers)) response.setResponseHeader(name, value, false);
  const internal = channel.QueryInterface(Ci.nsIHttpChannelInternal) as {
    setResponseOverride(response: ReplacedResponse): void;
  };
  internal.setResponseOverride(response);

  // The headers exist one task after the channel last resumes, and the body starts a task later.
  channel.suspend();
  const resumeLast = (): void => {
    if (requestOf(channel).suspended && channel.status === 0) {
      setTimeout(resumeLast, 1);
      return;
    }
    channel.resume();
    Services.tm.dispatchToMainThread(() => announce(channel));
  };
  Services.tm.dispatchToMainThread(resumeLast);
}

/**
 * Adds the headers that a server would: Content-Length, CORS for the asking origin, and no-store, so that the answer
 * does not outlive its route.
 */
function completed({ status, headers, body }: Reply, channel: Channel): Reply {
  const origin = requestOf(channel).getRequestHeader('Origin');
  const given = Object.keys(headers).map((name) => name.toLowerCase());
  const usual = Object.entries({
    'Cache-Control': 'no-store',
    'Content-Length': String(body.length),
    ...(origin && { 'Access-Control-Allow-Origin': origin, 'Access-Control-Allow-Credentials': 'true' }),
  }).filter(([name]) => !given.includes(name.toLowerCase()));
  const bodiless = channel.requestMethod === 'HEAD' || BODILESS.includes(status);
  return { status, headers: { ...headers, ...Object.fromEntries(usual) }, body: bodiless ? '' : body };
}

/** Firefox fires no event for a replaced response, so NoScript, captures and the request log would all miss it. */
function announce(channel: Channel): void {
  if (channel.status === 0) Services.obs.notifyObservers(channel, 'http-on-examine-response');
}
