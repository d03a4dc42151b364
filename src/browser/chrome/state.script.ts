import type { Item } from '../page/storage.script.js';
import { attributesOf, principalOf } from './first-party.js';

export { addCookies, listCookies, removeCookies } from './cookies.js';
export { siteOf } from './first-party.js';

declare const Services: {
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

/** The localStorage that an origin has as a top-level page. It can be reached with no page open. */
function localStorageOf(origin: string): Storage {
  const principal = principalOf(origin);
  return Services.domStorageManager.createStorage(
    null,
    principal,
    principal,
    '',
    attributesOf('').privateBrowsingId === 1,
  );
}

export function localItems(origin: string): Item[] {
  const store = localStorageOf(origin);
  const names = Array.from({ length: store.length }, (_, index) => store.key(index) ?? '').sort();
  return names.map((name) => ({ name, value: store.getItem(name) ?? '' }));
}

export function setLocalItems(origin: string, items: Item[]): void {
  const store = localStorageOf(origin);
  for (const { name, value } of items) store.setItem(name, value);
}
