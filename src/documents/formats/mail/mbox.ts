import type { Reader } from '../../document.js';
import { sliceOf, type Source, wholeOf } from '../../source.js';
import { documentOfMailbox } from './mailbox.js';
import { letterOfMime } from './mime.js';

const STEP_BYTES = 1024 * 1024;
/** How much after "From " is looked at, to tell a separator from a sentence. */
const LOOKAHEAD_BYTES = 2048;
const DATED_SEPARATOR =
  /^From .{0,300}\b(Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{3} +\d\d? +\d\d?:\d\d.{0,80}\r?\n([!-9;-~]+:|>From )/;
const BARE_SEPARATOR = /^From .*\r?\n([!-9;-~]+:.*\r?\n([ \t].*\r?\n)*){2}/;
const MAIL_HEADER = /^(from|date|received|message-id|return-path):/im;

export const open: Reader = (source, context) => {
  const starts = [0];
  const unseen = separators(source);
  const scanTo = (count: number): void => {
    while (starts.length < count) {
      const next = unseen.next();
      if (next.done) return;
      starts.push(next.value);
    }
  };
  return documentOfMailbox(
    {
      count() {
        scanTo(Infinity);
        return starts.length;
      },
      message(number) {
        scanTo(number + 1);
        const [start, end = source.size] = starts.slice(number - 1, number + 1);
        if (start === undefined) return undefined;
        const eml = (): Buffer => unquoted(wholeOf(sliceOf(source, start, end - start, source)));
        return { eml, letter: () => letterOfMime(eml()) };
      },
    },
    context,
  );
};

/** Where each message but the first begins. Not every program quotes a "From " that begins a line of the body. */
function* separators(source: Source): Generator<number, void> {
  for (let position = 0; position < source.size; position += STEP_BYTES) {
    const chunk = source.read(position, STEP_BYTES + LOOKAHEAD_BYTES);
    for (let at = chunk.indexOf('\nFrom '); at >= 0 && at < STEP_BYTES; at = chunk.indexOf('\nFrom ', at + 1)) {
      const lines = chunk.toString('latin1', at + 1, at + LOOKAHEAD_BYTES);
      if (DATED_SEPARATOR.test(lines) || (BARE_SEPARATOR.test(lines) && MAIL_HEADER.test(lines)))
        yield position + at + 1;
    }
  }
}

function unquoted(stored: Buffer): Buffer {
  const message = stored.subarray(stored.indexOf('\n') + 1);
  if (!message.includes('>From ')) return message;
  return Buffer.from(message.toString('latin1').replace(/\n>(>*From )/g, '\n$1'), 'latin1');
}
