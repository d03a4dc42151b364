import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { cliPath } from '../files/package-files.js';
import { abortable } from '../wait.js';
import type { PdfEnding, PdfJob, PdfMessage } from './pdf-messages.js';

const MOST_GROWTH_BYTES = 512 * 1024 * 1024;
/** Far above that growth, since a thread that hits its heap limit in one large step takes the process with it. */
const HEAP_MEGABYTES = 2048;
const MEMORY_CHECK_MS = 10;

let previous: Promise<unknown> = Promise.resolve();

/**
 * Parses in a thread, since under Electron there is no Node to start. One runs at a time, so that the growth of the
 * process can be put down to it: a thread's own limits do not count decompressed data.
 */
export function parseInThread(
  job: PdfJob,
  giveUpAt: () => number,
  signal: AbortSignal,
  receive: (message: PdfMessage) => void,
): Promise<PdfEnding> {
  const turn = previous.then(() => (signal.aborted ? 'time' : run(job, giveUpAt(), signal, receive)));
  previous = turn.catch(() => undefined);
  return abortable(turn, signal);
}

async function run(
  job: PdfJob,
  giveUpAt: number,
  signal: AbortSignal,
  receive: (message: PdfMessage) => void,
): Promise<PdfEnding> {
  const mostMemory = process.memoryUsage.rss() + MOST_GROWTH_BYTES;
  const worker = new Worker(join(dirname(cliPath), 'pdf-worker.js'), {
    workerData: job,
    env: {},
    execArgv: [],
    stdout: true,
    stderr: true,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  });
  worker.stdout.resume();
  worker.stderr.resume();
  let watch: NodeJS.Timeout | undefined;
  try {
    return await new Promise((end, fail) => {
      worker.on('message', (message: PdfMessage) =>
        message.kind === 'ended' ? end(message.ending) : receive(message),
      );
      worker.on('error', fail);
      worker.on('exit', () => end('damaged'));
      watch = setInterval(() => {
        if (process.memoryUsage.rss() > mostMemory) end('memory');
        else if (signal.aborted || Date.now() > giveUpAt) end('time');
      }, MEMORY_CHECK_MS);
    });
  } finally {
    clearInterval(watch);
    worker.removeAllListeners('message');
    await worker.terminate();
  }
}
