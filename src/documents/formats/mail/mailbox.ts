// What mbox and pst share: each message is a page, and a member named by its number.
import type { Document, ReadingContext } from '../../document.js';
import { Fault } from '../../faults.js';
import { sourceOfBytes } from '../../source.js';
import { attachmentsOf, headerLine, type Letter, memberOf, textInMailbox } from './letter.js';

export interface Stored {
  folder?: string;
  letter(): Promise<Letter>;
  eml(): Buffer | Promise<Buffer>;
}

export interface Mailbox {
  count(): number;
  /** Gives a message by its number, counted from 1. */
  message(number: number): Stored | undefined;
}

export function documentOfMailbox(mailbox: Mailbox, { note }: ReadingContext): Document {
  /** The messages that need not be parsed again in search of attachments. */
  const bare = new Set<number>();
  return {
    // The count is a getter, so that one member of a large mailbox can be read without counting all messages.
    get pages() {
      return mailbox.count();
    },
    async *text(firstPage, reached) {
      const count = mailbox.count();
      if (count === 0) note('The mailbox holds no messages.', 'remark');
      for (let number = firstPage; number <= count; number++) {
        const stored = mailbox.message(number);
        const folder = stored?.folder ? headerLine(['Folder', stored.folder]) : '';
        yield `[Message ${number} of ${count}]\nMember: ${number}.eml\n${folder}`;
        try {
          const letter = await stored?.letter();
          if (!letter?.attachments.length) bare.add(number);
          if (letter) yield* textInMailbox(letter, `${number}.eml`, note);
        } catch (error) {
          note('Some messages could not be read to their end. They are marked as unreadable.', 'unreadable');
          yield `[Unreadable: the message ${error instanceof Fault ? error.message : 'is damaged'}]\n\n`;
        }
        reached(number + 1);
      }
    },
    // Only attachments are listed here, since the messages themselves are the pages.
    async *members() {
      for (let number = 1; number <= mailbox.count(); number++) {
        if (bare.has(number)) continue;
        const letter = await letterAt(mailbox, number).catch(() => undefined);
        yield* letter ? attachmentsOf(letter, `${number}.eml/`) : [];
        yield;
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

async function letterAt(mailbox: Mailbox, number: number): Promise<Letter | undefined> {
  return mailbox.message(number)?.letter();
}
