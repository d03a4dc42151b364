import { invalidArgument, ToolError } from '../../common/errors.js';
import { headersFitting } from '../flows/decode.js';
import { authorityOf, type HttpFlow, locate, type Origin, type RequestHead, urlOf } from '../flows/flow.js';
import { type Header, isSendable, textToWire, valuesOf, withHeader, without } from '../flows/headers.js';

export type HttpVersion = 'HTTP/1.0' | 'HTTP/1.1' | 'HTTP/2.0';

export interface ReplayChanges {
  method?: string;
  url?: string;
  httpVersion?: HttpVersion;
  setHeaders?: Record<string, string>;
  removeHeaders?: string[];
  body?: Buffer;
}

export interface ReplayPlan {
  /** Its `httpVersion` is the one to try first. */
  head: RequestHead;
  body: Buffer;
  /** Whether the caller named the version, so that no other will do. */
  versionIsFixed: boolean;
  /** The first-party site of the original, as long as the copy goes to the same host. */
  site: string | undefined;
  withheldHeaders: string[];
}

const FRAMING = ['content-length', 'transfer-encoding'];
const CREDENTIALS = ['cookie', 'authorization'];
const HTTP1_ONLY = ['host', 'connection', 'keep-alive', 'proxy-connection', 'upgrade', 'http2-settings'];

/** The request to send for a flow with changes. It throws, before anything is sent, if there can be none. */
export function planReplay({ request, site }: HttpFlow, changes: ReplayChanges): ReplayPlan {
  const target = targetOf(request, changes.url);
  const sameHost = target.host === request.host;
  const body = changes.body ?? request.body.bytes;
  if (!changes.body) checkBodyKept(request);
  if (changes.httpVersion === 'HTTP/2.0' && target.scheme === 'http') {
    throw invalidArgument('HTTP/2.0 needs an https URL.');
  }

  let headers = changes.body ? without(request.headers, ['content-encoding']) : headersFitting(request);
  // Cookies sent to another host would tie the two sites together, and sent without TLS would show to the exit.
  const keepsCredentials = sameHost && (target.scheme === 'https' || request.scheme === 'http');
  const held = keepsCredentials ? [] : CREDENTIALS.filter((name) => valuesOf(headers, name).length > 0);
  headers = without(headers, [...held, 'transfer-encoding']);
  const [originalHost = request.authority] =
    authorityOf(target) === authorityOf(request) ? valuesOf(headers, 'host') : [authorityOf(target)];
  headers = withHost(headers, originalHost ?? authorityOf(target));
  for (const [name, value] of Object.entries(changes.setHeaders ?? {})) {
    if (FRAMING.includes(name.toLowerCase())) throw invalidArgument(`${name} follows from the body and cannot be set.`);
    headers = withHeader(headers, name, textToWire(value));
  }
  headers = without(headers, changes.removeHeaders ?? []);

  const method = changes.method ?? request.method;
  const needsLength = body.length > 0 || !['GET', 'HEAD', 'DELETE', 'OPTIONS'].includes(method);
  headers = needsLength ? withHeader(headers, 'Content-Length', `${body.length}`) : without(headers, FRAMING);
  const head = { ...target, method, headers, httpVersion: changes.httpVersion ?? request.httpVersion };
  validate(head);
  return {
    head,
    body,
    versionIsFixed: changes.httpVersion !== undefined,
    site: sameHost ? site : undefined,
    withheldHeaders: held.filter((name) => valuesOf(headers, name).length === 0),
  };
}

function checkBodyKept({ body, inexact, endedAt, headers }: HttpFlow['request']): void {
  const refusal = (cause: string): ToolError => new ToolError('body_not_kept', `${cause}. Pass body or body_base64.`);
  if (inexact) {
    const sent = Number(valuesOf(headers, 'content-length')[0] ?? body.size);
    const sizes = sent === body.size ? '' : `: it gives ${body.size} bytes, and Content-Length was ${sent}`;
    throw refusal(`The file that this flow came from does not hold the exact bytes of its request body${sizes}`);
  }
  if (body.truncated)
    throw refusal(`This flow's request body was not kept whole: ${body.missing} of ${body.size} bytes are missing`);
  if (endedAt === undefined) throw refusal("This flow's request body was not kept whole");
}

/** The head as it goes out in one version of HTTP. */
export function headIn(httpVersion: HttpVersion, head: RequestHead): RequestHead {
  if (httpVersion === 'HTTP/2.0') {
    const headers = without(head.headers, HTTP1_ONLY)
      .map(([name, value]): Header => [name.toLowerCase(), value])
      .filter(([name, value]) => name !== 'te' || value === 'trailers');
    return { ...head, httpVersion, headers, authority: valuesOf(head.headers, 'host')[0] };
  }
  // HTTP/2 sends each cookie as a header of its own; HTTP/1 allows one.
  const cookies = valuesOf(head.headers, 'cookie');
  let headers = cookies.length > 1 ? withHeader(head.headers, 'Cookie', cookies.join('; ')) : head.headers;
  // Without a Connection header, Node would add one that the record does not show.
  if (valuesOf(headers, 'connection').length === 0) headers = [...headers, ['Connection', 'close']];
  return { ...head, httpVersion, headers };
}

/** A flow from a file can hold anything, so its host is parsed as the host policy will parse it. */
function targetOf(request: RequestHead, url: string | undefined): Origin & { path: string } {
  const target = locate(url ?? urlOf({ ...request, path: '/' }));
  if (!target) throw invalidArgument('url must be an absolute http or https URL.');
  const { username, password } = new URL(url ?? urlOf(target));
  if (username || password)
    throw invalidArgument('url cannot hold a user name or password. Set the Authorization header.');
  return url === undefined ? { ...target, path: request.path } : target;
}

function withHost(headers: Header[], host: string): Header[] {
  return valuesOf(headers, 'host').length > 0 ? withHeader(headers, 'Host', host) : [['Host', host], ...headers];
}

function validate({ method, path, headers }: RequestHead): void {
  if (!/^[A-Z-]+$/.test(method) || method === 'CONNECT')
    throw invalidArgument('This flow cannot be sent with its own method. Pass method.');
  if (!/^\/[!-\xff]*$/.test(path)) throw invalidArgument('This flow has no valid path. Pass url.');
  const [name] = headers.find((header) => !isSendable(header)) ?? [];
  if (name !== undefined) {
    throw invalidArgument(
      `The header ${JSON.stringify(name)} has a character that HTTP forbids, such as a line break.`,
    );
  }
}
