// Runs in the parser's thread before any reader is loaded, and changes only that thread's globals.
import { parentPort } from 'node:worker_threads';
import { TextDecoder } from '@exodus/bytes/encoding.js';
import { failure, outOfMemory } from '../faults.js';
import type { ParserMessage } from './messages.js';

/** A thread cannot be stopped in the middle of filling one array, so no single one may be large. */
const LARGEST_ARRAY_BYTES = 256 * 1024 * 1024;
const ARRAYS = /^(ArrayBuffer|(Uint|Int|Float)\d+(Clamped)?Array)$/;
const globals = globalThis as Record<string, unknown>;

export function send(message: ParserMessage): void {
  parentPort?.postMessage(message);
}

// The build keeps Node's own network modules out of the parser's code.
for (const name of ['fetch', 'WebSocket', 'EventSource', 'eval']) globals[name] = undefined;

// The libraries for mail use the global decoder, and that of Node 20 gets several legacy charsets wrong.
globals.TextDecoder = TextDecoder;

for (const name of Object.getOwnPropertyNames(globalThis).filter((each) => ARRAYS.test(each))) {
  const original = globals[name] as { new (...args: unknown[]): object; BYTES_PER_ELEMENT?: number };
  globals[name] = new Proxy(original, {
    construct(target, args: unknown[], subclass): object {
      if (typeof args[0] === 'number' && args[0] * (target.BYTES_PER_ELEMENT ?? 1) > LARGEST_ARRAY_BYTES) {
        // The thread exits instead of throwing, since pdf.js would catch an error and carry on with an empty stream.
        send(failure(outOfMemory()));
        process.exit();
      }
      return subclass === globals[name] ? new target(...args) : (Reflect.construct(target, args, subclass) as object);
    },
  });
}

// Under Electron, libraries would take this thread for a window, and look for a DOM.
Reflect.deleteProperty(process, 'type');

// pdf.js leaves some failures of a damaged file unhandled, and can still read the rest.
process.on('unhandledRejection', () => undefined);
