export interface Item {
  name: string;
  value: string;
}

export function keysIn(store: Storage): string[] {
  return Array.from({ length: store.length }, (_, index) => store.key(index) ?? '').sort();
}

export function itemsIn(store: Storage): Item[] {
  return keysIn(store).map((name) => ({ name, value: store.getItem(name) ?? '' }));
}
