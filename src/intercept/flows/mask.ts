import { type Mask, maskBytes } from '../../policy/redactor.js';
import { Body } from './body.js';
import { type Content, decode, textOf } from './decode.js';
import type { HttpFlow, Message } from './flow.js';
import { type Header, textToWire, wireToText } from './headers.js';

function maskWire(wire: string, mask: Mask): string {
  const text = wireToText(wire);
  const masked = mask(text);
  return masked === text ? wire : textToWire(masked);
}

/** Masks a body that is already decoded. If there is nothing to hide, the same body is returned. */
export function maskBody({ headers, body }: Content, mask: Mask): Body {
  const text = textOf({ headers, body });
  if (text !== undefined) {
    const masked = mask(text);
    if (masked !== text) return Body.of(Buffer.from(masked), 'utf8', body.missing);
  }
  const { bytes } = body;
  const masked = maskBytes(bytes, mask);
  return masked === bytes ? body : Body.of(masked, body.form === 'wire' ? 'decoded' : body.form, body.missing);
}

function maskMessage<T extends Message>(message: T, mask: Mask): T {
  const maskHeaders = (headers: Header[]): Header[] =>
    headers.map(([name, value]) => [maskWire(name, mask), maskWire(value, mask)]);
  const decoded = decode(message).body;
  const masked = maskBody({ headers: message.headers, body: decoded }, mask);
  return {
    ...message,
    headers: maskHeaders(message.headers),
    trailers: message.trailers && maskHeaders(message.trailers),
    body: masked === decoded ? message.body : masked,
  };
}

/** A copy that is fit for a file. Whatever holds no secret stays byte for byte as it was sent. */
export function maskFlow(flow: HttpFlow, mask: Mask): HttpFlow {
  const { request, response, websocket, error, server, site } = flow;
  return {
    ...flow,
    site: site && mask(site),
    server: { ...server, host: mask(server.host) },
    request: {
      ...maskMessage(request, mask),
      host: mask(request.host),
      authority: request.authority && mask(request.authority),
      path: maskWire(request.path, mask),
    },
    response: response && { ...maskMessage(response, mask), reason: maskWire(response.reason, mask) },
    error: error && { ...error, message: mask(error.message) },
    websocket: websocket && {
      ...websocket,
      close: websocket.close && { ...websocket.close, reason: mask(websocket.close.reason) },
      messages: websocket.messages.map((message) => ({
        ...message,
        body: maskBody({ headers: [], body: message.body }, mask),
      })),
    },
  };
}
