import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PARSER_FOLDER } from '../assets.js';
import { damaged, failure, outOfMemory } from '../faults.js';
import { KEPT_MS, MOST_GROWTH_BYTES } from '../limits.js';
import type { Job, Parser, ParserMessage, StartParser } from './messages.js';

/** The heap limit is far above the allowed growth, since a thread that hits it in one large step kills the process. */
const HEAP_MEGABYTES = 2048;
const MEMORY_CHECK_MS = 10;

/** V8 shares the machine code of a WebAssembly module between threads for as long as one of them holds that module. */
const compiled = new Map<string, unknown>();

function newWorker(): Worker {
  return new Worker(join(PARSER_FOLDER, 'parser.js'), {
    env: {},
    execArgv: [],
    stdout: true,
    stderr: true,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  }).on('error', () => undefined);
}

/** Each file gets a thread that has seen no other. Once one has been read, the next thread is started ahead of its need. */
export function parsersInThreads(): StartParser {
  let spare: Worker | undefined;
  let expiry: NodeJS.Timeout | undefined;
  const take = (): Worker | undefined => {
    const taken = spare;
    spare = undefined;
    clearTimeout(expiry);
    return taken?.threadId === -1 ? undefined : taken;
  };
  return (job, receive) => {
    const parser = startThread(job, receive, take());
    const stop = async (): Promise<void> => {
      await parser.stop();
      if (spare) return;
      spare = newWorker();
      spare.unref();
      expiry = setTimeout(() => void take()?.terminate(), KEPT_MS).unref();
    };
    return { ...parser, stop };
  };
}

/**
 * Parses in a thread, since under Electron there is no Node to start. A thread's own limits count neither buffers nor
 * WebAssembly memory, so the growth of the whole process is put down to the one parser that is at work.
 */
export function startThread(job: Job, receive: (message: ParserMessage) => void, worker = newWorker()): Parser {
  let watch: NodeJS.Timeout | undefined;
  let grown = 0;
  let baseline = 0;
  const growth = (): number => process.memoryUsage.rss() - baseline;
  worker.ref();
  worker.stdout.resume();
  worker.stderr.resume();
  worker.on('message', (message: ParserMessage | { kind: 'compiled'; name: string; module: unknown }) => {
    if (message.kind === 'compiled') return void compiled.set(message.name, message.module);
    if (message.kind === 'paused') {
      clearInterval(watch);
      grown = Math.max(growth(), 0);
    }
    receive(message);
  });
  worker.on('exit', () => receive(failure(damaged())));
  worker.postMessage(job);
  return {
    demand(demand) {
      baseline = process.memoryUsage.rss() - grown;
      watch = setInterval(() => growth() > MOST_GROWTH_BYTES && receive(failure(outOfMemory())), MEMORY_CHECK_MS);
      worker.postMessage(demand);
    },
    async stop() {
      clearInterval(watch);
      await worker.terminate();
    },
  };
}
