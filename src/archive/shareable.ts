// An exchange as it may be given to other people.
import { withoutFragment } from '../common/extension/routes.js';
import type { HeaderLine } from '../common/extension/protocol.js';
import { withoutLogin } from '../common/text.js';
import type { Captured } from '../extension/capture.js';
import { Body } from '../intercept/flows/body.js';
import { type Header, readableHeaders, valuesOf, withHeader } from '../intercept/flows/headers.js';
import { maskBody } from '../intercept/flows/mask.js';
import type { Mask } from '../policy/redactor.js';

export interface Message {
  headers: Header[];
  body: Buffer;
}

export interface Shareable {
  captured: Captured;
  url: string;
  statusLine: string;
  request: Message;
  response: Message;
  /** The parts in which a secret was replaced, such as `response body`. */
  masked: string[];
  /** The headers whose values were left out, and `request body`. */
  leftOut: string[];
}

export const LEFT_OUT = '[left out]';
/** Scripts send their tokens under names of their own, such as X-CSRF-Token. */
const CREDENTIAL = /cookie|authorization|authentication-info|token|secret|session|api-?key|[xc]srf|(^|-)auth($|-)/i;
/** The browser has already undone these encodings by the time that a body can be recorded. */
const OF_THE_WIRE = /^(content-encoding|transfer-encoding|content-length)$/i;

export function shareable(captured: Captured, mask: Mask, withCredentials: boolean): Shareable {
  const [masked, leftOut] = [new Set<string>(), new Set<string>()];
  const hide = (part: string, text: string): string => {
    const hidden = mask(text);
    if (hidden !== text) masked.add(part);
    return hidden;
  };
  const message = (side: string, lines: HeaderLine[] = [], bytes: Buffer = Buffer.alloc(0)): Message => {
    const headers = headersOf(lines).map(([name, value]): Header => {
      if (withCredentials || !CREDENTIAL.test(name))
        return [hide(`${side} headers`, name), hide(`${side} headers`, value)];
      leftOut.add(name.toLowerCase());
      return [name, LEFT_OUT];
    });
    const sent = Body.of(bytes, 'decoded');
    const body = maskBody({ headers, body: sent }, mask);
    if (body === sent) return { headers, body: bytes };
    masked.add(`${side} body`);
    // The original Content-Length would give away the length of the secret.
    const kept = headers.filter(([name]) => name.toLowerCase() !== 'content-length');
    return { headers: body.form === 'utf8' ? asUtf8(kept) : kept, body: body.bytes };
  };

  const { url, requestHeaders, requestBody, responseHeaders, responseBody, status, statusLine = '' } = captured;
  if (requestBody && !withCredentials) leftOut.add('request body');
  return {
    captured,
    url: hide('url', withoutLogin(withoutFragment(url))),
    statusLine: `HTTP/1.1 ${status ?? 0} ${hide('response headers', statusLine.split(' ').slice(2).join(' '))}`,
    request: measured(message('request', requestHeaders, withCredentials ? requestBody?.bytes : undefined)),
    response: measured(message('response', responseHeaders, responseBody?.bytes), true),
    masked: [...masked],
    leftOut: [...leftOut],
  };
}

/** Gecko joins the values of some repeated headers with line breaks. */
function headersOf(lines: HeaderLine[]): Header[] {
  return readableHeaders(
    lines.flatMap(({ name, value = '' }) => value.split(/[\r\n]+/).map((one): Header => [name, one])),
  );
}

function asUtf8(headers: Header[]): Header[] {
  const [type] = valuesOf(headers, 'content-type');
  return type === undefined
    ? headers
    : withHeader(headers, 'Content-Type', `${type.replace(/;.*/, '')}; charset=utf-8`);
}

/** Makes the headers describe the body that is stored. The original values stay as X-Orig- headers, as archivers do. */
function measured({ headers, body }: Message, always = false): Message {
  const length = String(body.length);
  const kept = headers.flatMap(([name, value]): Header[] => {
    if (!OF_THE_WIRE.test(name)) return [[name, value]];
    // The length of a request body that is left out would give away the length of a password.
    return (/length/i.test(name) && value === length) || (!always && body.length === 0)
      ? []
      : [[`X-Orig-${name}`, value]];
  });
  return { headers: always || body.length > 0 ? [...kept, ['Content-Length', length]] : kept, body };
}
