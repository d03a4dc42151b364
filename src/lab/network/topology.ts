import type { LabRelay } from '../manifest.js';

export type PlannedRelay = Omit<LabRelay, 'fingerprint'>;

/** A lone authority exchanges no votes, so a busy machine cannot make it miss a consensus. */
export const AUTHORITY: PlannedRelay = {
  nickname: 'authority',
  address: '127.10.0.1',
  country: 'is',
  role: 'authority',
};

/** No exit is a guard, so pinning any exit always leaves a path. */
export const RELAYS: readonly PlannedRelay[] = [
  { nickname: 'guardfr', address: '127.21.0.1', country: 'fr', role: 'guard' },
  { nickname: 'guardch', address: '127.22.0.1', country: 'ch', role: 'guard' },
  { nickname: 'guardat', address: '127.23.0.1', country: 'at', role: 'guard' },
  { nickname: 'middlefi', address: '127.31.0.1', country: 'fi', role: 'middle' },
  { nickname: 'exitde', address: '127.41.0.1', country: 'de', role: 'exit' },
  { nickname: 'exitnl', address: '127.42.0.1', country: 'nl', role: 'exit' },
  { nickname: 'exitse', address: '127.43.0.1', country: 'se', role: 'exit' },
];

export const EXITS: readonly PlannedRelay[] = RELAYS.filter(({ role }) => role === 'exit');

/** Where the onion service hands over its connections. Each exit does so at its own address. */
export const ONION_ADDRESS = '127.50.0.1';

export const REFUSED_HOST = 'refused.test';
export const REFUSED_ADDRESS = '127.60.0.1';

/** Where the stand-in's built-in bridge lines point. Nothing listens there. */
export const DEAD_BRIDGE_ADDRESS = '127.70.0.1';

export const BRIDGE = { nickname: 'labbridge', address: '127.81.0.1' };

/** In tor's format: `LOW,HIGH,CC`, with addresses as integers. */
export function geoipText(): string {
  return [AUTHORITY, ...RELAYS]
    .map(({ address, country }) => {
      const number = address.split('.').reduce((sum, byte) => sum * 256 + Number(byte), 0);
      return `${number},${number},${country.toUpperCase()}\n`;
    })
    .join('');
}
