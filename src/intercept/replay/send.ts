import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { ToolError } from '../../common/errors.js';
import type { HttpFlow } from '../flows/flow.js';
import { type FlowContext, Recording } from '../flows/recording.js';
import type { FlowStore } from '../flows/store.js';
import { exchange } from '../proxy/exchange.js';
import { Http1Upstream } from '../proxy/http1-upstream.js';
import { Http2Upstream } from '../proxy/http2-upstream.js';
import { secureToSite } from '../proxy/tls.js';
import type { SiteResponse, Upstream } from '../proxy/upstream.js';
import { headIn, type HttpVersion, type ReplayPlan } from './plan.js';

export interface ReplayRoute {
  site: string;
  /** Opens a stream through tor to the plan's host, on that site's circuit. */
  dial: () => Promise<Socket>;
}

/** Sends the request on a connection of its own. Resolves with its flow, which holds the error if it failed. */
export async function sendReplay(
  plan: ReplayPlan,
  route: ReplayRoute,
  store: FlowStore,
  signal: AbortSignal,
): Promise<HttpFlow> {
  const { head, body } = plan;
  const context: FlowContext = { source: 'replay', site: route.site, server: { host: head.host, port: head.port } };
  let socket: Socket | undefined;
  let recording: Recording | undefined;
  const hangUp = (): void => void socket?.destroy();
  signal.addEventListener('abort', hangUp);
  try {
    socket = await route.dial();
    signal.throwIfAborted();
    const { upstream, version } = await negotiate(socket, plan);
    const started = (recording = new Recording(store, context, headIn(version, head)));
    const deliver = (response: SiteResponse): void => {
      response.body.resume();
      if (response.upgraded) started.socketEnded();
    };
    await exchange(started, upstream, body.length > 0 ? Readable.from([body]) : undefined, { signal, deliver });
  } catch (error) {
    recording ??= unsent(plan, context, store);
    recording.fail(signal.aborted ? signal.reason : error);
  } finally {
    signal.removeEventListener('abort', hangUp);
    hangUp();
  }
  return recording.flow;
}

/** Records a replay that was never sent. Its body is kept too, so that it can itself be replayed. */
function unsent({ head, body }: ReplayPlan, context: FlowContext, store: FlowStore): Recording {
  const recording = new Recording(store, context, head);
  recording.flow.request.body.append(body, store.limits.bodyBytes);
  recording.request(undefined);
  return recording;
}

async function negotiate(
  plain: Socket,
  { head, versionIsFixed }: ReplayPlan,
): Promise<{ upstream: Upstream; version: HttpVersion }> {
  const wantsHttp2 = !head.httpVersion.startsWith('HTTP/1');
  let socket = plain;
  if (head.scheme === 'https') {
    const secure = await secureToSite(plain, head.host, wantsHttp2 ? ['h2', 'http/1.1'] : ['http/1.1']);
    if (secure.alpnProtocol === 'h2') return { upstream: new Http2Upstream(secure, head), version: 'HTTP/2.0' };
    socket = secure;
  }
  if (wantsHttp2 && versionIsFixed) {
    throw new ToolError('http2_unavailable', `${head.host} does not offer HTTP/2. Leave out http_version.`);
  }
  const version = head.httpVersion === 'HTTP/1.0' ? 'HTTP/1.0' : 'HTTP/1.1';
  return { upstream: new Http1Upstream(socket), version };
}
