import type { Scheme } from '../manifest.js';

const TLS_HANDSHAKE = 0x16;
const RECORD_HEADER_BYTES = 5;
/** The record header, the handshake header, the version and the random value come first. */
const SESSION_ID_AT = RECORD_HEADER_BYTES + 4 + 2 + 32;
const SERVER_NAME_EXTENSION = 0;

export function beginsTls(start: Buffer): boolean {
  return start[0] === TLS_HANDSHAKE;
}

/** The host that a connection's first bytes ask for: undefined if more are needed, and empty if they name none. */
export function requestedHost(scheme: Scheme, start: Buffer): string | undefined {
  if (beginsTls(start) !== (scheme === 'https')) return '';
  const host = scheme === 'https' ? serverName(start) : hostHeader(start);
  return host?.toLowerCase().replace(/\.$/, '');
}

function hostHeader(start: Buffer): string | undefined {
  const end = start.indexOf('\r\n\r\n');
  return end < 0 ? undefined : (/^host:[ \t]*([^\s:]+)/im.exec(start.toString('latin1', 0, end))?.[1] ?? '');
}

function serverName(hello: Buffer): string | undefined {
  if (hello.length < RECORD_HEADER_BYTES || hello.length < RECORD_HEADER_BYTES + hello.readUInt16BE(3))
    return undefined;
  const after = (at: number, lengthBytes: number): number => at + lengthBytes + hello.readUIntBE(at, lengthBytes);
  try {
    const cipherSuitesAt = after(SESSION_ID_AT, 1);
    const compressionAt = after(cipherSuitesAt, 2);
    let at = after(compressionAt, 1) + 2;
    while (hello.readUInt16BE(at) !== SERVER_NAME_EXTENSION) at = after(at + 2, 2);
    // The extension's type and length, the list's length and the name's type stand before the name's length.
    return hello.toString('latin1', at + 9, after(at + 7, 2));
  } catch {
    return '';
  }
}
