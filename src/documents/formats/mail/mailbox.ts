// What mbox and pst share: each message is a page, and a member named by its number.
import type { Document, ReadingContext } from '../../document.js';
import { Fault } from '../../faults.js';
import { sourceOfBytes } from '../../source.js';
import { headerLine, type Letter, memberOf, textInMailbox } from './letter.js';

export interface Stored {
  folder?: string;
  letter(): Promise<Letter>;
  eml(): Buffer | Promise<Buffer>;
}

export interface Mailbox {
  count(): number;
  /** The first has the number 1. */
  message(number: number): Stored | undefined;
}

export function documentOfMailbox(mailbox: Mailbox, { note }: ReadingContext): Document {
  return {
    // One member of a large mailbox can be read without counting them all.
    get pages() {
      return mailbox.count();
    },
    async *text(firstPage, reached) {
      const count = mailbox.count();
      if (count === 0) note('The mailbox holds no messages.');
      for (let number = firstPage; number <= count; number++) {
        const stored = mailbox.message(number);
        const folder = stored?.folder ? headerLine(['Folder', stored.folder]) : '';
        yield `[Message ${number} of ${count}]\nMember: ${number}.eml\n${folder}`;
        try {
          if (stored) yield* textInMailbox(await stored.letter(), `${number}.eml`, note);
        } catch (error) {
          note('Some messages could not be read to their end. They are marked as unreadable.');
          yield `[Unreadable: the message ${error instanceof Fault ? error.message : 'is damaged'}]\n\n`;
        }
        reached(number + 1);
      }
    },
    async member(path) {
      const [, number, rest] = /^([1-9]\d*)\.eml(?:\/(.*))?$/s.exec(path) ?? [];
      const stored = number ? mailbox.message(Number(number)) : undefined;
      if (!stored) return undefined;
      if (rest) return memberOf(await stored.letter(), rest);
      return { source: sourceOfBytes(await stored.eml(), { name: `${number}.eml` }), rest: '' };
    },
  };
}
