import { isIPv4 } from 'node:net';
import type { RouterStatus, TorControl } from '../control/index.js';
import { ignoreRefusal } from '../process/refusals.js';

const LOOKUPS_PER_COMMAND = 500;

export interface Relay extends RouterStatus {
  /** The country code in upper case, from tor's GeoIP file. */
  country: string | undefined;
}

/** Looks up one relay in the consensus, which does not list bridges. */
export async function findRelay(control: TorControl, fingerprint: string): Promise<Relay | undefined> {
  const statuses = await control.routerStatuses(fingerprint).catch(ignoreRefusal);
  return (await withCountries(control, statuses ?? []))[0];
}

export async function usableExits(control: TorControl): Promise<Relay[]> {
  const usable = ({ flags }: RouterStatus): boolean =>
    ['Exit', 'Running', 'Valid'].every((flag) => flags.includes(flag)) && !flags.includes('BadExit');
  return withCountries(control, (await control.routerStatuses()).filter(usable));
}

/** Reads a list in the form of tor's ExitNodes once, and gives the test of whether it names a relay. */
export function listedIn(list: string): (relay: Relay) => boolean {
  const names = new Set<string>();
  const networksByMask = new Map<number, Set<number>>();
  for (const item of list.toUpperCase().split(',')) {
    const [address = '', bits = '32'] = item.trim().replace(/:\*$/, '').split('/');
    if (isIPv4(address)) {
      const mask = isIPv4(bits) ? numberOf(bits) : -(2 ** (32 - Number(bits))) | 0;
      networksByMask.set(mask, (networksByMask.get(mask) ?? new Set<number>()).add(numberOf(address) & mask));
    } else {
      names.add(address.replace(/^\$|[~=].*/g, ''));
    }
  }
  const networks = [...networksByMask];
  return ({ country = '??', fingerprint, nickname, address }) => {
    const number = numberOf(address);
    return (
      [`{${country}}`, fingerprint, nickname.toUpperCase()].some((name) => names.has(name)) ||
      networks.some(([mask, listed]) => listed.has(number & mask))
    );
  };
}

function numberOf(address: string): number {
  return address.split('.').reduce((sum, byte) => (sum << 8) | Number(byte), 0);
}

async function withCountries(control: TorControl, statuses: RouterStatus[]): Promise<Relay[]> {
  const keyOf = ({ address }: RouterStatus): string => `ip-to-country/${address}`;
  const keys = [...new Set(statuses.map(keyOf))];
  const countries: Partial<Record<string, string>> = {};
  while (keys.length > 0) {
    // tor refuses this look-up when it has no GeoIP file.
    Object.assign(countries, await control.getInfo(keys.splice(0, LOOKUPS_PER_COMMAND)).catch(ignoreRefusal));
  }
  return statuses.map((status) => ({
    ...status,
    country: countries[keyOf(status)]?.match(/^\w\w$/)?.[0].toUpperCase(),
  }));
}
