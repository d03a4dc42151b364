import { Fault, isOutOfMemory } from '../faults.js';
import { type Finding, type Gap, gapOf } from '../parts.js';
import type { ParserMessage, Place } from '../worker/messages.js';
import { PartCutter } from './part-cutter.js';

/** A file in which this many pages in a row fail has the same fault in the rest. */
const MOST_FAILED_PAGES = 3;

type Message<Kind> = Extract<ParserMessage, { kind: Kind }>;

/** Turns the messages of a file's parsers into findings, and knows where the next parser goes on when one has failed. */
export class Progress {
  /** Where the parser that is at work began. Undefined once nothing is left to read. */
  start: Place | undefined = { trail: [], page: 1 };
  #at: Omit<Message<'entered'>, 'kind'>;
  #opened: Message<'opened'> | undefined;
  #page = 1;
  #cutter: PartCutter | undefined;
  /** A line end parts a page from the one before it, and a reading that begins at the page does not have that. */
  #followsPage = false;
  /** How much of the text to come an earlier parser has given. */
  #repeated = 0;
  #failedPages = 0;
  readonly #gaps = new Set<string>();

  constructor(
    member: string,
    private readonly mask: (text: string) => string,
  ) {
    this.#at = { member, trail: [], stage: 'text', subject: 'file' };
  }

  *take(message: ParserMessage): Generator<Finding, void> {
    switch (message.kind) {
      case 'entered':
        [this.#at, this.#opened] = [message, undefined];
        this.#page = message.stage === 'text' && this.#isAtStart ? (this.start?.page ?? 1) : 1;
        if (this.#repeated === 0 || (message.stage === 'text' && !this.#isAtStart)) yield* this.endPart();
        return;
      case 'identified':
        this.#at = { ...this.#at, subject: message.name };
        return;
      case 'opened':
        [this.#opened, this.#followsPage] = [message, false];
        if (message.feed && this.#repeated === 0) yield this.#feedOf(message.feed);
        return;
      case 'text':
        return yield* this.#add(message.text);
      case 'reached':
        [this.#page, this.#failedPages] = [message.page, 0];
        // What follows the last page, such as the list of attachments, counts as a part of it.
        this.#followsPage = this.#isInPage;
        if (this.#isInPage) yield* this.endPart();
        return;
      case 'gap':
        return yield* this.gap(message, message.member);
      case 'failed':
        return yield* this.#fail(new Fault(message.code, message.predicate));
      case 'ended':
        this.start = undefined;
    }
  }

  *endPart(): Generator<Finding, void> {
    yield* this.#cutter?.end() ?? [];
    [this.#cutter, this.#repeated] = [undefined, 0];
  }

  /** A parser that goes on after another opens the same containers again, and so finds the same gaps. */
  *gap({ reason, detail }: Pick<Gap, 'reason' | 'detail'>, member: string): Generator<Gap, void> {
    const key = JSON.stringify([member, detail]);
    if (!this.#gaps.has(key)) yield { kind: 'gap', member: this.mask(member) || undefined, reason, detail };
    this.#gaps.add(key);
  }

  get #isAtStart(): boolean {
    return this.#at.trail.join() === this.start?.trail.join();
  }

  get #isInPage(): boolean {
    return this.#page <= (this.#opened?.pages ?? 0);
  }

  #feedOf({ title, links }: NonNullable<Message<'opened'>['feed']>): Finding {
    const { mask } = this;
    return {
      kind: 'feed',
      title: mask(title),
      links: links.map(({ href, text }) => ({ href: mask(href), text: mask(text) })),
    };
  }

  *#add(arrived: string): Generator<Finding, void> {
    const text = this.#followsPage ? arrived.replace(/^\n/, '') : arrived;
    const skipped = Math.min(this.#repeated, text.length);
    [this.#followsPage, this.#repeated] = [false, this.#repeated - skipped];
    const page = this.#isInPage ? this.#page : undefined;
    const sheet = this.#opened?.sheets?.[this.#page - 1];
    const location = { member: this.mask(this.#at.member) || undefined, page, sheet: sheet && this.mask(sheet) };
    yield* (this.#cutter ??= new PartCutter(location, this.mask)).add(text.slice(skipped));
  }

  *#fail(fault: Fault): Generator<Finding, void> {
    const { member, trail, stage, subject } = this.#at;
    const page = this.#page;
    const isPastPages = this.#opened?.pages !== undefined && !this.#isInPage;
    const hadReadMore = stage === 'text' ? !this.#isAtStart || page !== this.start?.page : this.#isPastStart;
    if (isOutOfMemory(fault) && hadReadMore && !isPastPages) {
      // What was read before may have used up the memory, so this place gets a parser of its own.
      this.#repeated = this.#cutter?.length ?? 0;
      this.start = { trail, page };
      return;
    }
    yield* this.endPart();
    const { reason, detail } = gapOf(fault, subject);
    const tell = (loss: string): Generator<Gap, void> =>
      this.gap({ reason, detail: `${detail} ${loss}`.trim() }, member);
    if (stage === 'members') {
      yield* tell('Some of its members are not read.');
      this.start = placeAfter(trail.slice(0, -1));
    } else if (!this.#opened) {
      yield* tell(page > 1 ? `From page ${page} on, it is not read.` : '');
      this.start = placeAfter(trail);
    } else if (page < (this.#opened.pages ?? 0) && ++this.#failedPages < MOST_FAILED_PAGES) {
      yield* tell(`Page ${page} is not read to its end.`);
      this.start = { trail, page: page + 1 };
    } else {
      yield* tell(this.#isInPage ? `Its text stops in page ${page}.` : 'Its text stops early.');
      [this.start, this.#failedPages] = [{ trail: [...trail, 0], page: 1 }, 0];
    }
  }

  /** Whether the parser has left the way that leads to its start. */
  get #isPastStart(): boolean {
    return this.#at.trail.some((index, level) => index !== this.start?.trail[level]);
  }
}

function placeAfter(trail: number[]): Place | undefined {
  const last = trail.at(-1);
  return last === undefined ? undefined : { trail: [...trail.slice(0, -1), last + 1], page: 1 };
}
