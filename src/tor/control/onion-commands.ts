import type { Reply } from './framing.js';
import { Fields } from './fields.js';
import { keyword, splitPair, word } from './syntax.js';

export interface AddOnionOptions {
  /** `target` is a port, `host:port` or `unix:path`; by default the same port on 127.0.0.1. */
  ports: { port: number; target?: string | number }[];
  /** `ED25519-V3:<base64>`. By default tor makes a new key. */
  key?: string;
  flags?: ('DiscardPK' | 'Detach' | 'V3Auth' | 'NonAnonymous' | 'MaxStreamsCloseCircuit')[];
  maxStreams?: number;
  /** The base32 x25519 public keys of the only clients that may connect. */
  clientAuthV3?: string[];
}

export interface AddedOnion {
  /** The address without `.onion`. */
  serviceId: string;
  privateKey: string | undefined;
}

export interface OnionClientAuth {
  /** The address, with or without `.onion`. tor lists it without. */
  address: string;
  /** The x25519 private key in base64. */
  privateKey: string;
  clientName?: string;
  /** Whether tor stores it in its ClientOnionAuthDir. */
  permanent?: boolean;
}

export function serviceId(address: string): string {
  return word(address.replace(/\.onion$/i, ''));
}

export function addOnionCommand({ ports, key, flags = [], maxStreams, clientAuthV3 = [] }: AddOnionOptions): string {
  const allFlags = [...new Set(clientAuthV3.length > 0 ? [...flags, 'V3Auth'] : flags)];
  return [
    `ADD_ONION ${word(key ?? 'NEW:ED25519-V3')}`,
    keyword('Flags', allFlags.join(',') || undefined),
    keyword('MaxStreams', maxStreams),
    ...ports.map(({ port, target }) => keyword('Port', target === undefined ? port : `${port},${target}`)),
    ...clientAuthV3.map((publicKey) => keyword('ClientAuthV3', publicKey)),
  ].join('');
}

export function readAddedOnion({ lines }: Reply): AddedOnion {
  const values = new Map(lines.map(({ text }) => splitPair(text)));
  return { serviceId: values.get('ServiceID') ?? '', privateKey: values.get('PrivateKey') };
}

export function clientAuthCommand({ address, privateKey, clientName, permanent }: OnionClientAuth): string {
  const options = keyword('ClientName', clientName) + keyword('Flags', permanent ? 'Permanent' : undefined);
  return `ONION_CLIENT_AUTH_ADD ${serviceId(address)} x25519:${word(privateKey)}${options}`;
}

export function readClientAuths({ lines }: Reply): OnionClientAuth[] {
  return lines
    .map(({ text }) => new Fields(text))
    .filter((fields) => fields.text(0) === 'CLIENT')
    .map((fields) => ({
      address: fields.required(1),
      privateKey: fields.required(2).replace(/^x25519:/, ''),
      clientName: fields.text('ClientName'),
      permanent: fields.list('Flags').includes('Permanent'),
    }));
}
