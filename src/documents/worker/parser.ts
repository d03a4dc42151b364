// The thread that reads one file.
import { send } from './confinement.js';
import type { Document } from '../document.js';
import { factLines } from '../facts.js';
import { failure, Fault, faultOf } from '../faults.js';
import { openDocument } from '../open.js';
import { sourceOfDescriptor } from '../source.js';
import { overruleLegacyCharsets } from '../text.js';
import type { Job } from './messages.js';
import { awaitDemand, give, nextMessage, pauseIfDue, tell } from './output.js';
import { walk } from './walk.js';

const job = await nextMessage<Job>();

function checkPage({ pages }: Document, page: number | undefined): void {
  if (page === undefined || page <= (pages ?? 1)) return;
  const fact = pages === undefined ? 'has no pages. Use offset' : `has no page ${page}: the last page is ${pages}`;
  throw new Fault('invalid_argument', fact);
}

async function read(): Promise<void> {
  await awaitDemand();
  if (job.charset) overruleLegacyCharsets(job.charset);
  const file = sourceOfDescriptor(job.descriptor, job.origin);
  if (job.wholeFrom) return walk(file, job, job.wholeFrom);
  const document = await openDocument(file, job.member, job.settings, {
    identified: (type) => send({ kind: 'identified', ...type }),
    note: (sentence) => send({ kind: 'note', sentence }),
    beginOcr: () => tell({ kind: 'ocr' }),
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
  let isFirst = true;
  for await (const piece of document.text(firstPage, (page) => tell({ kind: 'reached', page }))) {
    // Pausing only once the next piece is in hand makes it certain that there is more to read.
    if (!isFirst) await pauseIfDue();
    isFirst = false;
    await give(piece);
  }
}

const last = await read().then(
  () => ({ kind: 'ended' }) as const,
  (error: unknown) => failure(faultOf(error)),
);
tell(last);
