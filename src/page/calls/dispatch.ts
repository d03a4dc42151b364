import { counter, elementOf } from './element-refs.js';
import { updateFrames } from './embedded-frames.js';

export interface Request {
  script: string;
  name: string;
  args: unknown[];
  nextRef: number;
  /** The ids of the frames directly inside the document. */
  frames: string[];
  /** Lets the document answer with its `unexamined` frames instead of making the call. */
  mayAskAboutFrames?: boolean;
}

export type Response =
  | { value: unknown; nextRef: number }
  | { error: { code: string; message: string }; nextRef: number }
  | { unexamined: string[] }
  | { missing: string; uri: string; origin: string; mark: string; scripted: boolean };

let received: Node[] = [];
let attached: (Node | Window | string)[] = [];

/** The nodes that came with the current request. */
export function receivedNodes(): Node[] {
  return received;
}

/** Sends a node or a frame back beside the result, as a BiDi value, and returns its index among those. */
export function attach(value: Node | Window | string): number {
  return attached.push(value) - 1;
}

/** Results travel as one JSON string, which is many times quicker than BiDi's own serialisation. */
export function dispatch(
  request: Request,
  script: Record<string, (...args: unknown[]) => unknown>,
  nodes: Node[],
): unknown[] {
  const unexamined = updateFrames(request.frames);
  if (unexamined.length > 0 && request.mayAskAboutFrames) return [JSON.stringify({ unexamined })];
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
