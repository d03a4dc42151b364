export function groupedBy<Item>(items: Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function sum<Item>(items: Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/** The first of the items with the highest score. */
export function best<Item>(items: Item[], scoreOf: (item: Item) => number): Item | undefined {
  let top: { item: Item; score: number } | undefined;
  for (const item of items) {
    const score = scoreOf(item);
    if (!top || score > top.score) top = { item, score };
  }
  return top?.item;
}

export function most<Item>(items: Item[], test: (item: Item) => boolean): boolean {
  return items.filter(test).length > items.length / 2;
}
