// Polyfills for what pdf.js uses and Node 20 lacks. They change only the globals of the PDF's thread.

function supply(target: object, name: string, value: unknown): void {
  if (!(name in target)) Object.defineProperty(target, name, { value, writable: true, configurable: true });
}

const iterators = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;
supply(globalThis, 'Iterator', { prototype: iterators });

// pdf.js has no endless iterator, so each helper can go through an array.
for (const name of ['every', 'filter', 'find', 'flatMap', 'forEach', 'map', 'reduce', 'some'] as const) {
  supply(iterators, name, function (this: Iterable<unknown>, ...args: unknown[]): unknown {
    const items = [...this];
    const result = (items[name] as (...args: unknown[]) => unknown).apply(items, args);
    return ['filter', 'flatMap', 'map'].includes(name) ? (result as unknown[]).values() : result;
  });
}
supply(iterators, 'toArray', function (this: Iterable<unknown>): unknown[] {
  return [...this];
});
supply(Set.prototype, 'intersection', function (this: Set<unknown>, other: Set<unknown>): Set<unknown> {
  return new Set([...this].filter((item) => other.has(item)));
});
supply(
  ArrayBuffer.prototype,
  'transferToFixedLength',
  function (this: ArrayBuffer, length = this.byteLength): ArrayBuffer {
    const copy = new Uint8Array(length);
    copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
    return copy.buffer;
  },
);
