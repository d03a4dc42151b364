import { fault } from './calls/fault.js';
import { type Item, itemsIn, keysIn } from './storage-items.js';

export type Area = 'localStorage' | 'sessionStorage';

function storage(area: Area): Storage {
  try {
    return window[area];
  } catch {
    throw fault('no_storage', `This document has no ${area}. Open an http(s) page first.`);
  }
}

export function keys(area: Area): string[] {
  return keysIn(storage(area));
}

export function get(area: Area, key: string): string | null {
  return storage(area).getItem(key);
}

export function set(area: Area, items: Item[]): void {
  const store = storage(area);
  try {
    for (const { name, value } of items) store.setItem(name, value);
  } catch {
    throw fault('storage_full', `The site's ${area} has no room for that.`);
  }
}

export function remove(area: Area, key: string): void {
  storage(area).removeItem(key);
}

export function clear(area: Area): void {
  storage(area).clear();
}

export function sessionItems(): { origin: string; items: Item[] } {
  return { origin: window.origin, items: itemsIn(storage('sessionStorage')) };
}
