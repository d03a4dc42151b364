import type { Socket } from 'node:net';
import { readBytes } from '../../support/read-bytes.js';
import type { SocksCredentials } from '../../common/socks-credentials.js';
import type { Address } from '../flows/flow.js';

const VERSION = 5;
const CONNECT = 1;
const METHOD = { none: 0, password: 2, unacceptable: 0xff };
const ADDRESS = { ipv4: 1, name: 3, ipv6: 4 };
export const REPLY = { succeeded: 0, failed: 1, commandNotSupported: 7, addressNotSupported: 8 };

export interface SocksRequest {
  target: Address;
  credentials: SocksCredentials | undefined;
}

/** The server's side of RFC 1928 and 1929, up to the reply. Anything but CONNECT is turned away. */
export async function acceptSocks(client: Socket): Promise<SocksRequest> {
  const byte = async (): Promise<number> => (await readBytes(client, 1)).readUInt8();
  const counted = async (): Promise<Buffer> => readBytes(client, await byte());
  const refuse = (reply: Buffer): never => {
    client.write(reply);
    throw new Error('Not a SOCKS5 CONNECT request.');
  };

  const methods = (await byte()) === VERSION ? await counted() : Buffer.alloc(0);
  const method = [METHOD.password, METHOD.none].find((known) => methods.includes(known));
  if (method === undefined) return refuse(Buffer.of(VERSION, METHOD.unacceptable));
  client.write(Buffer.of(VERSION, method));

  let credentials: SocksCredentials | undefined;
  if (method === METHOD.password) {
    await byte();
    credentials = { username: (await counted()).toString(), password: (await counted()).toString() };
    client.write(Buffer.of(1, 0));
  }

  const [, command, , addressType] = await readBytes(client, 4);
  let host: string;
  if (addressType === ADDRESS.name) host = (await counted()).toString();
  else if (addressType === ADDRESS.ipv4) host = (await readBytes(client, 4)).join('.');
  else if (addressType === ADDRESS.ipv6) host = formatIpv6(await readBytes(client, 16));
  else return refuse(socksReply(REPLY.addressNotSupported));
  const port = (await readBytes(client, 2)).readUInt16BE();
  if (command !== CONNECT) return refuse(socksReply(REPLY.commandNotSupported));
  return { target: { host, port }, credentials };
}

export function socksReply(code: number): Buffer {
  return Buffer.of(VERSION, code, 0, ADDRESS.ipv4, 0, 0, 0, 0, 0, 0);
}

function formatIpv6(bytes: Buffer): string {
  return new URL(`http://[${bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:')}]`).hostname.slice(1, -1);
}
