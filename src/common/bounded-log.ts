/** The newest entries of a series, each with a number that is never reused. */
export class BoundedLog<T> {
  readonly #entries = new Map<number, T>();
  #next = 0;
  #dropped = 0;

  constructor(readonly capacity: number) {}

  /** The number that the next entry will get. */
  get next(): number {
    return this.#next;
  }

  /** How many entries were pushed out since the last `clear`. */
  get dropped(): number {
    return this.#dropped;
  }

  add(entry: T): number {
    if (this.#entries.delete(this.#next - this.capacity)) this.#dropped++;
    this.#entries.set(this.#next, entry);
    return this.#next++;
  }

  get(number: number): T | undefined {
    return this.#entries.get(number);
  }

  /** The kept entries numbered `first` or later, oldest first. */
  from(first = 0): T[] {
    const entries: T[] = [];
    for (let number = Math.max(first, this.#next - this.#entries.size); number < this.#next; number++) {
      entries.push(this.#entries.get(number) as T);
    }
    return entries;
  }

  clear(): void {
    this.#entries.clear();
    this.#dropped = 0;
  }
}
