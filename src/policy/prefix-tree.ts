export interface Branch<Key, Value> {
  path: ArrayLike<Key>;
  value: Value;
}

/** A trie that grows only where it is walked, so that thousands of long paths cost little until a text follows one. */
export class PrefixTree<Key, Value> {
  /** The values whose paths end here. */
  readonly values: Value[] = [];
  /** The first value whose path ends here or leads through here. */
  readonly first: Value | undefined;
  readonly #below: Map<Key, Branch<Key, Value>[] | PrefixTree<Key, Value>>;

  constructor(
    branches: Branch<Key, Value>[],
    readonly depth = 0,
    /** The last key on the path to this node. */
    readonly key?: Key,
  ) {
    this.first = branches[0]?.value;
    const groups = new Map<Key, Branch<Key, Value>[]>();
    for (const branch of branches) {
      const next = branch.path[depth];
      if (next === undefined) this.values.push(branch.value);
      else if (groups.has(next)) groups.get(next)?.push(branch);
      else groups.set(next, [branch]);
    }
    this.#below = groups;
  }

  has(key: Key): boolean {
    return this.#below.has(key);
  }

  child(key: Key): PrefixTree<Key, Value> | undefined {
    const below = this.#below.get(key);
    if (!Array.isArray(below)) return below;
    const child = new PrefixTree(below, this.depth + 1, key);
    this.#below.set(key, child);
    return child;
  }
}
