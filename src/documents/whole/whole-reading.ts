// Reads a file to its end with all of its members, and hands on each finding before the parser makes many more.
import { statSync } from 'node:fs';
import { codeOf, ToolError } from '../../common/errors.js';
import { abortable } from '../../support/wait.js';
import { Parsing } from '../parsing.js';
import type { Finding } from '../parts.js';
import type { Turns } from '../turns.js';
import type { Job, ParserMessage, StartParser } from '../worker/messages.js';
import { Allowance } from './allowance.js';
import { Progress } from './progress.js';

/** After this much, the parser gives up its turn at the end of the page or member that it is at. */
const TURN = { chars: 1024 * 1024, milliseconds: 200 };

interface Means {
  start: StartParser;
  mask: (text: string) => string;
  turns: Turns;
}

class Walk extends Parsing {
  readonly messages: ParserMessage[] = [];
  chars = 0;

  protected take(message: ParserMessage): void {
    if (message.kind === 'text') this.chars += message.text.length;
    this.messages.push(message);
  }
}

export async function* findingsOf(
  path: string,
  job: Omit<Job, 'descriptor'>,
  { start, mask, turns }: Means,
  signal: AbortSignal,
): AsyncGenerator<Finding> {
  const progress = new Progress(job.member, mask);
  let walk: Walk | undefined;
  // The caller may be busy with a finding for long, and the parser must not outlive the signal meanwhile.
  const stop = (): void => void walk?.stop();
  signal.addEventListener('abort', stop);
  try {
    const allowance = new Allowance(statSync(path).size);
    while (progress.start && !allowance.excess) {
      if (!walk || walk.ended) {
        walk = new Walk(path, { ...job, wholeFrom: progress.start }, start);
        allowance.parsers++;
      }
      await abortable(turnOf(walk, turns, allowance, signal), signal);
      // A parser that is paused can still end, so its messages are taken until none is left.
      for (let message; !allowance.excess && (message = walk.messages.shift());) {
        allowance.count(message);
        for (const finding of progress.take(message)) {
          yield finding;
          signal.throwIfAborted();
        }
      }
    }
    yield* progress.endPart();
    if (progress.start)
      yield* progress.gap(
        { reason: 'cut', detail: `The file ${allowance.excess}, so the rest is not read.` },
        job.member,
      );
  } catch (error) {
    signal.throwIfAborted();
    yield* progress.endPart();
    const detail =
      error instanceof ToolError ? error.message : `The file cannot be opened (${codeOf(error) ?? 'fault'}).`;
    yield* progress.gap({ reason: 'unreadable', detail }, job.member);
  } finally {
    signal.removeEventListener('abort', stop);
    await walk?.stop();
  }
}

function turnOf(walk: Walk, turns: Turns, allowance: Allowance, signal: AbortSignal): Promise<void> {
  return turns.takeInBackground(walk, async () => {
    if (signal.aborted) return;
    const began = performance.now();
    await walk.advance({ ...TURN, chars: walk.chars + TURN.chars });
    allowance.milliseconds += performance.now() - began;
  });
}
