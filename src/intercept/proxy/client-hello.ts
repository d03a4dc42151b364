import type { Readable } from 'node:stream';
import { readBytes } from '../../support/read-bytes.js';

const HANDSHAKE_RECORD = 0x16;
const SERVER_NAME_EXTENSION = 0;
const ALPN_EXTENSION = 16;
const MAX_HELLO_BYTES = 65_536;

export interface ClientHello {
  serverName?: string;
  protocols: string[];
}

/**
 * What the browser asks of a TLS server, or `undefined` if it does not speak TLS. The bytes stay in the stream.
 * Node's own callbacks cannot serve: the site must choose the protocol first, and the ALPN callback cannot wait.
 */
export async function peekClientHello(stream: Readable): Promise<ClientHello | undefined> {
  const seen = [await readBytes(stream, 5)];
  let hello = Buffer.alloc(0);
  for (let header = seen[0]; header?.[0] === HANDSHAKE_RECORD; header = seen.at(-1)) {
    const fragment = await readBytes(stream, header.readUInt16BE(3));
    seen.push(fragment);
    hello = Buffer.concat([hello, fragment]);
    if (hello.length >= 4 && hello.length >= 4 + hello.readUIntBE(1, 3)) break;
    if (fragment.length === 0 || hello.length > MAX_HELLO_BYTES) throw new Error('The TLS greeting is malformed.');
    seen.push(await readBytes(stream, 5));
  }
  stream.unshift(Buffer.concat(seen));
  return hello.length > 0 ? parse(hello) : undefined;
}

/** Splits off a field that begins with its own length. */
function take(bytes: Buffer, lengthBytes: number): [field: Buffer, rest: Buffer] {
  const end = lengthBytes + bytes.readUIntBE(0, lengthBytes);
  return [bytes.subarray(lengthBytes, end), bytes.subarray(end)];
}

// RFC 8446, 4.1.2: type, length, version and random take 38 bytes; then session id, ciphers, compression, extensions.
function parse(message: Buffer): ClientHello {
  const hello: ClientHello = { protocols: [] };
  const tail = [1, 2, 1].reduce((rest, lengthBytes) => take(rest, lengthBytes)[1], message.subarray(38));
  let extensions = tail.length > 0 ? take(tail, 2)[0] : tail;
  while (extensions.length > 0) {
    const type = extensions.readUInt16BE(0);
    const [data, rest] = take(extensions.subarray(2), 2);
    if (type === SERVER_NAME_EXTENSION) hello.serverName = take(data.subarray(3), 2)[0].toString('latin1');
    if (type === ALPN_EXTENSION) hello.protocols = protocolNames(take(data, 2)[0]);
    extensions = rest;
  }
  return hello;
}

function protocolNames(list: Buffer): string[] {
  const names: string[] = [];
  for (let rest = list; rest.length > 0; rest = take(rest, 1)[1]) names.push(take(rest, 1)[0].toString('latin1'));
  return names;
}
