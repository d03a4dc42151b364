import { clip } from '../../common/text.js';
import { StatedDigest } from './digest.js';

const LONGEST_HEAD = 1024 * 1024;

export interface WarcTally {
  records: number;
  /** Records with no digest that could be checked. */
  unchecked: number;
  faults: string[];
}

/** Checks each record of an unpacked WARC file against its digests, as the pieces arrive. */
export async function checkWarc(pieces: AsyncIterable<Buffer>, tally: WarcTally): Promise<void> {
  let held: Buffer = Buffer.alloc(0);
  let record: WarcRecord | undefined;
  for await (const piece of pieces) {
    held = held.length === 0 ? piece : Buffer.concat([held, piece]);
    for (;;) {
      if (!record) {
        while (held[0] === 0x0d || held[0] === 0x0a) held = held.subarray(1);
        const end = held.indexOf('\r\n\r\n');
        if (end < 0 && held.length > LONGEST_HEAD) throw new Error('it holds something other than WARC records');
        if (end < 0) break;
        record = new WarcRecord(held.toString('utf8', 0, end), ++tally.records);
        held = held.subarray(end + 4);
      }
      held = record.take(held);
      if (record.missing > 0) break;
      const state = record.check();
      if (state === 'unchecked') tally.unchecked++;
      if (state === 'changed') tally.faults.push(`${record.name} does not have its digest`);
      record = undefined;
    }
  }
  if (record ?? held.length > 0) throw new Error('it ends in the middle of a record');
}

class WarcRecord {
  readonly name: string;
  missing: number;
  readonly #block: StatedDigest | undefined;
  readonly #payload: StatedDigest | undefined;
  /** The HTTP head so far, while it lasts. The payload is what follows it. */
  #httpHead: string | undefined;
  #chunked = false;

  constructor(head: string, number: number) {
    const field = (name: string): string => new RegExp(`^${name}:(.*)`, 'im').exec(head)?.[1]?.trim() ?? '';
    if (!head.startsWith('WARC/') || !/^\d+$/.test(field('Content-Length')))
      throw new Error(`record ${number} does not start as a WARC record`);
    this.name = `record ${number} (${clip(field('WARC-Target-URI') || field('WARC-Type'), 200)})`;
    this.missing = Number(field('Content-Length'));
    const [block, payload] = [field('WARC-Block-Digest'), field('WARC-Payload-Digest')];
    const isRevisit = field('WARC-Type') === 'revisit';
    // Webrecorder has stated the payload's digest as the block's, and for a revisit that is the digest of no bytes.
    const misnamed = isRevisit ? StatedDigest.of(block)?.holds() : block === payload && !field('WARC-Segment-Number');
    this.#block = misnamed ? undefined : StatedDigest.of(block);
    // A revisit or segmented record states the digest of a payload that is kept, or goes on, in another record.
    const elsewhere = isRevisit || field('WARC-Segment-Number') !== '';
    this.#payload = elsewhere ? undefined : StatedDigest.of(payload);
    if (/^application\/http/i.test(field('Content-Type'))) this.#httpHead = '';
  }

  /** Hashes the record's bytes, and gives back what lies past its end. */
  take(bytes: Buffer): Buffer {
    const own = bytes.subarray(0, this.missing);
    this.missing -= own.length;
    this.#block?.update(own);
    this.#payload?.update(this.#pastHttpHead(own));
    return bytes.subarray(own.length);
  }

  check(): 'whole' | 'changed' | 'unchecked' {
    const [block, payload] = [this.#block?.holds(), this.#payload?.holds()];
    // Writers differ on whether a payload's digest is taken before or after its chunks are joined.
    if (block === false || (payload === false && !this.#chunked)) return 'changed';
    return (block ?? payload) ? 'whole' : 'unchecked';
  }

  #pastHttpHead(bytes: Buffer): Buffer {
    if (this.#httpHead === undefined) return bytes;
    const text = this.#httpHead + bytes.toString('latin1');
    const end = /\n\r?\n/.exec(text);
    if (!end && text.length > LONGEST_HEAD) throw new Error(`${this.name} has no end to its HTTP head`);
    const start = end ? end.index + end[0].length - this.#httpHead.length : bytes.length;
    this.#chunked = /^transfer-encoding:.*chunked/im.test(text.slice(0, end?.index));
    this.#httpHead = end ? undefined : text;
    return bytes.subarray(start);
  }
}
