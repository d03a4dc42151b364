import { type Block, blocksIn, closest, DATA_TABLE, descendants, isLink, pruned } from './blocks.js';
import { proseOf, runsOn } from './tally.js';

interface Amount {
  size: number;
  linkSize: number;
  prose: number;
}

/** A page from which blocks are dropped one by one, and how much is left of each of the others. */
export class Selection {
  readonly #dropped = new Set<Block>();
  readonly #left = new Map<Block, Amount>();

  left(each: Block): Amount {
    return this.#left.get(each) ?? { size: each.size, linkSize: each.linkSize, prose: proseOf(each) };
  }

  drop(gone: Block): void {
    if (!this.keeps(gone)) return;
    let lost = this.left(gone);
    this.#dropped.add(gone);
    for (let outer = gone.parent; outer; outer = outer.parent) {
      if (isLink(outer)) lost = { size: lost.size, linkSize: lost.size, prose: 0 };
      const { size, linkSize, prose } = this.left(outer);
      this.#left.set(outer, {
        size: size - lost.size,
        linkSize: linkSize - lost.linkSize,
        prose: Math.max(0, prose - lost.prose),
      });
    }
  }

  /** Goes down through the boxes below a block, but into no data table, and drops those that meet the test. */
  dropWhere(root: Block, isClutter: (each: Block) => boolean): void {
    for (const part of this.partsOf(root)) {
      if (runsOn(part)) continue;
      if (isClutter(part)) this.drop(part);
      else if (!(DATA_TABLE in part.attributes)) this.dropWhere(part, isClutter);
    }
  }

  keeps(inner: Block): boolean {
    return !closest(inner, (each) => this.#dropped.has(each));
  }

  /** The children that still have words. */
  partsOf(outer: Block): Block[] {
    return blocksIn(outer).filter((each) => !this.#dropped.has(each) && this.left(each).size > 0);
  }

  /** A block and all that is left below it. */
  within(root: Block): Block[] {
    return descendants(root, (each) => !this.#dropped.has(each)).filter((each) => !this.#dropped.has(each));
  }

  copyOf(root: Block): Block {
    return pruned(root, (each) => !this.#dropped.has(each));
  }
}
