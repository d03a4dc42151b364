// This is sent to the page's own world as its source text, so it may use nothing from outside itself.

type UserFunction = (...args: unknown[]) => unknown;

/** Runs the agent's function and returns its result as JSON, with what JSON cannot hold described in words. */
export async function runUserScript(script: UserFunction, args: unknown[], withCallback: boolean): Promise<string> {
  const describeNode = (node: Node): unknown =>
    node instanceof Element
      ? {
          tag: node.localName,
          id: node.id || undefined,
          text: node.textContent.trim().replace(/^([^]{199})[^]{2,}/, '$1…'),
        }
      : node.nodeName;

  const plain = (value: unknown, outer: unknown[]): unknown => {
    if (typeof value === 'bigint' || typeof value === 'symbol' || (typeof value === 'number' && !isFinite(value)))
      return value.toString();
    if (typeof value === 'function') return `[function ${value.name}]`;
    if (typeof value !== 'object' || value === null) return value;
    if (outer.includes(value)) return '[circular]';
    if ((value as Window).window === value) return '[window]';
    if (value instanceof Node) return describeNode(value);
    if (value instanceof Error || value instanceof RegExp) return String(value);
    const inner = (item: unknown): unknown => plain(item, [...outer, value]);
    if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, inner);
    if ('toJSON' in value && typeof value.toJSON === 'function') return inner((value.toJSON as () => unknown)());
    // Object.entries would miss the properties that the browser's own objects keep on their prototypes.
    const copy: Record<string, unknown> = Object.create(null) as Record<string, unknown>;
    for (const key in value) copy[key] = inner((value as Record<string, unknown>)[key]);
    return copy;
  };

  const result = await new Promise((resolve, reject) => {
    const returned = Promise.resolve(script.apply(window, withCallback ? [...args, resolve] : args));
    returned.then(withCallback ? undefined : resolve, reject);
  });
  return JSON.stringify(plain(result, []) ?? null);
}
