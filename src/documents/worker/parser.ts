// The thread that reads one file. It works only on demand, so reading on in a file does not parse it again.
import { send } from './confinement.js';
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { cutPoint } from '../../common/text.js';
import type { Document } from '../document.js';
import { factLines } from '../facts.js';
import { damaged, failure, Fault, outOfMemory } from '../faults.js';
import { openDocument } from '../open.js';
import { sourceOfDescriptor } from '../source.js';
import { overruleLegacyCharsets } from '../text.js';
import type { Demand, Job } from './messages.js';

/** Small pieces are sent together, and large ones are cut to this size. */
const BATCH_CHARS = 64 * 1024;
const BATCH_MS = 500;

/** The server sends the job, and then its demands. */
const inbox = on(parentPort as MessagePort, 'message');
const nextMessage = async <Message>(): Promise<Message> => ((await inbox.next()).value as [Message])[0];
const job = await nextMessage<Job>();
let unsent = '';
let given = 0;
let wanted = 0;
let pauseAt = 0;
let flushAt = 0;

function flush(): void {
  if (unsent) send({ kind: 'text', text: unsent });
  unsent = '';
  flushAt = Date.now() + BATCH_MS;
}

async function awaitDemand(): Promise<void> {
  const demand = await nextMessage<Demand>();
  [wanted, pauseAt] = [demand.chars, Date.now() + demand.milliseconds];
}

async function pauseIfDue(): Promise<void> {
  if (given < wanted && Date.now() < pauseAt) return;
  flush();
  send({ kind: 'paused' });
  await awaitDemand();
}

async function give(piece: string): Promise<void> {
  for (let start = 0; start < piece.length;) {
    if (start > 0) await pauseIfDue();
    const end = start + BATCH_CHARS < piece.length ? cutPoint(piece, start + BATCH_CHARS) : piece.length;
    unsent += piece.slice(start, end);
    given += end - start;
    start = end;
    if (unsent.length >= BATCH_CHARS || Date.now() >= flushAt) flush();
  }
}

function checkPage({ pages }: Document, page: number | undefined): void {
  if (page === undefined || page <= (pages ?? 1)) return;
  const fact = pages === undefined ? 'has no pages. Use offset' : `has no page ${page}: the last page is ${pages}`;
  throw new Fault('invalid_argument', fact);
}

async function read(): Promise<void> {
  await awaitDemand();
  if (job.charset) overruleLegacyCharsets(job.charset);
  const document = await openDocument(sourceOfDescriptor(job.descriptor, job.origin), job.member, job.settings, {
    identified: (type) => send({ kind: 'identified', ...type }),
    note: (sentence) => send({ kind: 'note', sentence }),
    beginOcr() {
      flush();
      send({ kind: 'ocr' });
    },
  });
  checkPage(document, job.firstPage);
  const { firstPage = 1 } = job;
  if (job.image) {
    if (!document.image) throw new Fault('invalid_argument', 'has no image to give. Only PDFs and pictures have');
    const { mimeType, bytes } = await document.image(firstPage);
    send({ kind: 'image', mimeType, data: Buffer.from(bytes).toString('base64') });
  }
  send({ kind: 'opened', pages: document.pages, feed: document.feed });
  if (job.withFacts && firstPage === 1) await give(factLines(document));
  if (job.image) return;
  const reached = (page: number): void => {
    flush();
    send({ kind: 'reached', page });
  };
  let isFirst = true;
  for await (const piece of document.text(firstPage, reached)) {
    // To pause only with a piece in hand tells for certain that there is more to read.
    if (!isFirst) await pauseIfDue();
    isFirst = false;
    await give(piece);
  }
}

function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const isTooMuch = error instanceof RangeError && /allocation failed|Invalid string length/.test(error.message);
  return isTooMuch ? outOfMemory() : damaged();
}

const last = await read().then(
  () => ({ kind: 'ended' }) as const,
  (error: unknown) => failure(faultOf(error)),
);
flush();
send(last);
