import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PARSER_FOLDER } from '../assets.js';
import { damaged, failure, outOfMemory } from '../faults.js';
import { MOST_GROWTH_BYTES } from '../limits.js';
import type { Job, Parser, ParserMessage } from './messages.js';

/** Far above the allowed growth, since a thread that hits its heap limit in one large step takes the process with it. */
const HEAP_MEGABYTES = 2048;
const MEMORY_CHECK_MS = 10;

/**
 * Parses in a thread, since under Electron there is no Node to start. A thread's own limits count neither buffers nor
 * WebAssembly memory, so the growth of the whole process is put down to the one parser that is at work.
 */
export function startThread(job: Job, receive: (message: ParserMessage) => void): Parser {
  const worker = new Worker(join(PARSER_FOLDER, 'parser.js'), {
    workerData: job,
    env: {},
    execArgv: [],
    stdout: true,
    stderr: true,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  });
  let watch: NodeJS.Timeout | undefined;
  let grown = 0;
  let baseline = 0;
  const growth = (): number => process.memoryUsage.rss() - baseline;
  worker.stdout.resume();
  worker.stderr.resume();
  worker.on('message', (message: ParserMessage) => {
    if (message.kind === 'paused') {
      clearInterval(watch);
      grown = Math.max(growth(), 0);
    }
    receive(message);
  });
  worker.on('error', () => undefined);
  worker.on('exit', () => receive(failure(damaged())));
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
