// No small file makes a parser hang or fill WebAssembly memory on demand, so these parsers are stand-ins.
import { Worker } from 'node:worker_threads';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { Documents, noteOf } from '../../src/documents/documents.js';
import type { ParserMessage } from '../../src/documents/worker/messages.js';
import { startThread } from '../../src/documents/worker/thread.js';

afterEach(() => void vi.useRealTimers());

/** Its parser says these things at once, and then no more. */
function silentAfter(...messages: ParserMessage[]) {
  vi.useFakeTimers();
  const stop = vi.fn(async () => undefined);
  const opening: ParserMessage[] = [{ kind: 'identified', type: 'pdf', name: 'PDF' }, ...messages];
  const start = vi.fn((_job, receive) => ({ demand: () => opening.splice(0).forEach((each) => receive(each)), stop }));
  const documents = new Documents({ start, mask: (text) => text, settings: async () => ({}) });
  const read = async (offset = 0) => {
    const wait = { signal: new AbortController().signal, deadline: Date.now() + 50_000, progress: () => undefined };
    const reading = documents.read(
      { path: 'package.json', ocr: true },
      { offset, chars: 1000, patienceMs: 15_000 },
      wait,
    );
    const [outcome] = await Promise.all([reading.catch((error) => error), vi.advanceTimersByTimeAsync(50_000)]);
    return outcome;
  };
  return { read, start, stop };
}
const FIRST_PAGE: ParserMessage[] = [
  { kind: 'opened', pages: 3 },
  { kind: 'text', text: 'One' },
  { kind: 'reached', page: 2 },
];

it('ends a parser that hangs before any text, with a refusal', async () => {
  const { read, stop } = silentAfter();
  expect(await read()).toMatchObject({ code: 'document_too_large', message: 'The PDF takes too long to read.' });
  expect(stop).toHaveBeenCalledOnce();
});

it('gives the pages before the one that hangs, and says where to go on', async () => {
  const excerpt = await silentAfter(...FIRST_PAGE).read();
  expect([excerpt.text, excerpt.unfinished, noteOf(excerpt, 'the tool')]).toEqual([
    'One',
    false,
    'The text stops before page 2: the PDF takes too long to read. Go on with the tool and page 2.',
  ]);
});

it('lets OCR outlast a call, up to its own limit', async () => {
  const { read, start } = silentAfter(...FIRST_PAGE, { kind: 'ocr' });
  expect(await read()).toMatchObject({ text: 'One', unfinished: true, notes: [] });
  expect(await read(3)).toMatchObject({ text: '', unfinished: true });
  expect(await read(3)).toMatchObject({ unfinished: false, resumePage: 2 });
  expect(start).toHaveBeenCalledOnce();
});

it('counts WebAssembly memory', async () => {
  const filling = `const memory = new WebAssembly.Memory({ initial: 1 });
    for (let step = 0; step < 100; step++) {
      memory.grow(160);
      new Uint8Array(memory.buffer).fill(1, -160 * 65536);
    }
    setInterval(() => {}, 1000);`;
  const worker = new Worker(filling, { eval: true, stdout: true, stderr: true });
  const message = await new Promise((receive) => {
    const parser = startThread({} as any, receive, worker);
    onTestFinished(() => parser.stop());
    parser.demand({ chars: 1, milliseconds: 1 });
  });
  expect(message).toEqual({
    kind: 'failed',
    code: 'document_too_large',
    predicate: 'needs more memory than is allowed',
  });
});
