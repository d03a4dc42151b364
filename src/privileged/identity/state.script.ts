import { type Item, itemsIn } from '../../page/storage-items.js';
import { attributesOf, principalOf } from '../gecko/first-party.js';

export { addCookies, listCookies, removeCookies } from './cookies.js';
export { siteOf } from '../gecko/first-party.js';

declare const Services: {
  prefs: { setBoolPref(name: string, value: boolean): void; clearUserPref(name: string): void };
  domStorageManager: {
    createStorage(
      window: null,
      principal: unknown,
      storagePrincipal: unknown,
      uri: string,
      isPrivate: boolean,
    ): Storage;
  };
};

const CLIENT_CHECK = 'dom.storage.client_validation';

/** Opens the localStorage that an origin has as a top-level page, with no page open. */
function withLocalStorage<Result>(origin: string, use: (store: Storage) => Result): Result {
  const principal = principalOf(origin);
  const isPrivate = attributesOf('').privateBrowsingId === 1;
  // Gecko otherwise serves storage only to a window of that origin. The check is off for this one synchronous use.
  Services.prefs.setBoolPref(CLIENT_CHECK, false);
  try {
    return use(Services.domStorageManager.createStorage(null, principal, principal, '', isPrivate));
  } finally {
    Services.prefs.clearUserPref(CLIENT_CHECK);
  }
}

export function localItems(origin: string): Item[] {
  return withLocalStorage(origin, itemsIn);
}

export function setLocalItems(origin: string, items: Item[]): void {
  withLocalStorage(origin, (store) => items.forEach(({ name, value }) => store.setItem(name, value)));
}
