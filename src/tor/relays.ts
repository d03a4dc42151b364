import { BlockList, isIPv4 } from 'node:net';
import type { RouterStatus, TorControl } from './control/index.js';
import { ignoreRefusal } from './refusals.js';

const LOOKUPS_PER_COMMAND = 500;

export interface Relay extends RouterStatus {
  /** Upper case, from tor's GeoIP file. */
  country: string | undefined;
}

/** One relay of the consensus. A bridge is not in it. */
export async function findRelay(control: TorControl, fingerprint: string): Promise<Relay | undefined> {
  const statuses = await control.routerStatuses(fingerprint).catch(ignoreRefusal);
  return (await withCountries(control, statuses ?? []))[0];
}

export async function usableExits(control: TorControl): Promise<Relay[]> {
  const usable = ({ flags }: RouterStatus): boolean =>
    ['Exit', 'Running', 'Valid'].every((flag) => flags.includes(flag)) && !flags.includes('BadExit');
  return withCountries(control, (await control.routerStatuses()).filter(usable));
}

/** Whether a list in the form of tor's ExitNodes names the relay. */
export function isListed(relay: Relay, list: string): boolean {
  return list.split(',').some((item) => {
    const name = item.trim().toUpperCase();
    const [address = '', bits = '32'] = name.split('/');
    if (isIPv4(address) && Number(bits) <= 32) {
      const network = new BlockList();
      network.addSubnet(address, Number(bits));
      return network.check(relay.address);
    }
    const names = [`{${relay.country ?? '??'}}`, relay.fingerprint, relay.nickname.toUpperCase()];
    return names.includes(name.replace(/^\$|[~=].*/g, ''));
  });
}

async function withCountries(control: TorControl, statuses: RouterStatus[]): Promise<Relay[]> {
  const keyOf = ({ address }: RouterStatus): string => `ip-to-country/${address}`;
  const keys = [...new Set(statuses.map(keyOf))];
  const countries: Partial<Record<string, string>> = {};
  while (keys.length > 0) {
    // Refused when tor has no GeoIP file.
    Object.assign(countries, await control.getInfo(keys.splice(0, LOOKUPS_PER_COMMAND)).catch(ignoreRefusal));
  }
  return statuses.map((status) => ({
    ...status,
    country: countries[keyOf(status)]?.match(/^\w\w$/)?.[0].toUpperCase(),
  }));
}
