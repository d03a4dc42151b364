import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { LOOPBACK } from '../../support/listen.js';

const HEADER_BYTES = 12;
const TYPE_A = 1;
const AUTHORITATIVE_REPLY = 0x8580;
const NXDOMAIN = 3;
/** A pointer to the question's name, type A, class IN, 60 s to live, and four bytes of address to follow. */
const RECORD_START = [0xc0, HEADER_BYTES, 0, TYPE_A, 0, 1, 0, 0, 0, 60, 0, 4];

/** Gives a name's IPv4 address, or nothing if there is no such name. */
export type Lookup = (name: string) => string | undefined;

/** A name server on a free loopback port that asks no other. */
export async function startDnsServer(lookup: Lookup): Promise<Socket> {
  const socket = createSocket('udp4', (query, sender) => {
    const reply = answer(query, lookup);
    if (reply) socket.send(reply, sender.port, sender.address, () => undefined);
  });
  await once(socket.bind(0, LOOPBACK), 'listening');
  return socket;
}

function answer(query: Buffer, lookup: Lookup): Buffer | undefined {
  const labels: string[] = [];
  let at = HEADER_BYTES;
  for (let length = query[at]; length; length = query[at]) {
    labels.push(query.toString('latin1', at + 1, at + 1 + length));
    at += 1 + length;
  }
  const questionEnd = at + 5;
  if (questionEnd > query.length) return undefined;

  const address = lookup(labels.join('.').toLowerCase());
  const found = address !== undefined && query.readUInt16BE(at + 1) === TYPE_A;
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt16BE(query.readUInt16BE(0), 0);
  header.writeUInt16BE(AUTHORITATIVE_REPLY | (address === undefined ? NXDOMAIN : 0), 2);
  header.writeUInt16BE(1, 4);
  header.writeUInt16BE(found ? 1 : 0, 6);
  const record = found ? [...RECORD_START, ...address.split('.').map(Number)] : [];
  return Buffer.concat([header, query.subarray(HEADER_BYTES, questionEnd), Buffer.from(record)]);
}
