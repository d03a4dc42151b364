// Runs in the PDF thread before pdf.js is loaded, and changes only that thread's globals.
import { parentPort } from 'node:worker_threads';
import type { PdfMessage } from './pdf-messages.js';

/** A thread cannot be stopped in the middle of filling one array, so no single one may be large. */
const LARGEST_ARRAY_BYTES = 256 * 1024 * 1024;
const ARRAYS = /^(ArrayBuffer|(Uint|Int|Float)\d+(Clamped)?Array)$/;
const globals = globalThis as Record<string, unknown>;

export function send(message: PdfMessage): void {
  parentPort?.postMessage(message);
}

for (const name of ['fetch', 'WebSocket', 'EventSource', 'WebAssembly', 'eval']) globals[name] = undefined;

for (const name of Object.getOwnPropertyNames(globalThis).filter((each) => ARRAYS.test(each))) {
  const original = globals[name] as { new (...args: unknown[]): object; BYTES_PER_ELEMENT?: number };
  globals[name] = new Proxy(original, {
    construct(target, args: unknown[], subclass): object {
      if (typeof args[0] === 'number' && args[0] * (target.BYTES_PER_ELEMENT ?? 1) > LARGEST_ARRAY_BYTES) {
        // pdf.js would catch an error and carry on with an empty stream.
        send({ kind: 'ended', ending: 'memory' });
        process.exit();
      }
      return subclass === globals[name] ? new target(...args) : (Reflect.construct(target, args, subclass) as object);
    },
  });
}

// pdf.js skips what it cannot read, and tells only the console.
globalThis.console.warn = (warning: unknown): void => {
  const text = String(warning);
  if (/(translate|preEvaluate)Font failed|Font ".*" is not available/.test(text)) send({ kind: 'gap', cause: 'font' });
  else if (/getTextContent - ignoring|Invalid stream|ignoring sub-stream|Filter ".*" is not supported/.test(text))
    send({ kind: 'gap', cause: 'content' });
};

// Under Electron, pdf.js would take this for a window, and look for a DOM.
Reflect.deleteProperty(process, 'type');
