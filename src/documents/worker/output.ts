// How the parser's thread hands over text. It works only on demand, so reading on in a file does not parse it again.
import { send } from './confinement.js';
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { cutPoint } from '../../common/text.js';
import type { Demand, ParserMessage } from './messages.js';

/** Small pieces are sent together, and large ones are cut to this size. */
const BATCH_CHARS = 64 * 1024;
const BATCH_MS = 500;

/** The server sends the job, and then its demands. */
const inbox = on(parentPort as MessagePort, 'message');
let unsent = '';
let given = 0;
let wanted = 0;
let pauseAt = 0;
let flushAt = 0;

export async function nextMessage<Message>(): Promise<Message> {
  return ((await inbox.next()).value as [Message])[0];
}

/** Sends a message after all the text that was given before it. */
export function tell(message: ParserMessage): void {
  flush();
  send(message);
}

export async function awaitDemand(): Promise<void> {
  const demand = await nextMessage<Demand>();
  [wanted, pauseAt] = [demand.chars, Date.now() + demand.milliseconds];
}

export async function pauseIfDue(): Promise<void> {
  if (given < wanted && Date.now() < pauseAt) return;
  tell({ kind: 'paused' });
  await awaitDemand();
}

export async function give(piece: string): Promise<void> {
  for (let start = 0; start < piece.length;) {
    if (start > 0) await pauseIfDue();
    const end = start + BATCH_CHARS < piece.length ? cutPoint(piece, start + BATCH_CHARS) : piece.length;
    unsent += piece.slice(start, end);
    given += end - start;
    start = end;
    if (unsent.length >= BATCH_CHARS || Date.now() >= flushAt) flush();
  }
}

function flush(): void {
  if (unsent) send({ kind: 'text', text: unsent });
  unsent = '';
  flushAt = Date.now() + BATCH_MS;
}
