import { counter, elementOf } from './element-refs.js';

export interface Request {
  script: string;
  name: string;
  args: unknown[];
  nextRef: number;
}

export type Response =
  | { value: unknown; nextRef: number }
  | { error: { code: string; message: string }; nextRef: number }
  | { missing: string; uri: string; origin: string };

let received: Node[] = [];
let attached: (Node | Window)[] = [];

/** The nodes that came with the current request. */
export function receivedNodes(): Node[] {
  return received;
}

/** Sends a node or window back beside the result, as a BiDi value, and returns its index among those. */
export function attach(value: Node | Window): number {
  return attached.push(value) - 1;
}

/** Results travel as one JSON string, which is many times quicker than BiDi's own serialisation. */
export function dispatch(
  request: Request,
  script: Record<string, (...args: unknown[]) => unknown>,
  nodes: Node[],
): unknown[] {
  counter.next = request.nextRef;
  received = nodes;
  attached = [];
  let outcome: object;
  try {
    outcome = { value: script[request.name]?.(...request.args.map(revive)) };
  } catch (error) {
    const { toolCode, message } = error as { toolCode?: string; message: string };
    outcome = {
      error: toolCode
        ? { code: toolCode, message }
        : { code: 'page_error', message: `The page could not be read (${message}).` },
    };
  }
  return [JSON.stringify({ ...outcome, nextRef: counter.next }), ...attached.splice(0)];
}

function revive(arg: unknown): unknown {
  return typeof arg === 'object' && arg !== null && '$ref' in arg ? elementOf(arg.$ref as string) : (arg ?? undefined);
}
