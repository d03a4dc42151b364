import type { Document } from './document.js';
import { failure, Fault } from './faults.js';
import { MOST_TEXT_CHARS } from './limits.js';
import { Parsing } from './parsing.js';
import type { ParserMessage } from './worker/messages.js';

const MOST_NOTES = 20;

/** What one parser has made of one file so far. */
export class Reading extends Parsing {
  type = 'file';
  typeName = 'file';
  opened: Pick<Document, 'pages' | 'feed'> | undefined;
  image: { mimeType: string; data: string } | undefined;
  text = '';
  readonly notes = new Set<string>();
  /** The first page that the text does not have whole. */
  nextPage: number = this.job.firstPage ?? 1;
  /** Why the reading ended before the file did. */
  fault: Fault | undefined;

  /** Ends the reading with a fault, so that a call that is still waiting does not take the text for whole. */
  cancel(): void {
    this.receive(failure(new Fault('document_unreadable', 'was closed while it was being read')));
  }

  protected take(message: ParserMessage): void {
    switch (message.kind) {
      case 'identified':
        [this.type, this.typeName] = [message.type, message.name];
        return;
      case 'opened':
        this.opened = message;
        return;
      case 'image':
        this.image = { mimeType: message.mimeType, data: message.data };
        return;
      case 'text':
        this.text += message.text;
        if (this.text.length > MOST_TEXT_CHARS)
          this.receive(failure(new Fault('document_too_large', 'has more text than one reading holds')));
        return;
      case 'reached':
        this.nextPage = message.page;
        return;
      case 'note':
        if (this.notes.size < MOST_NOTES) this.notes.add(message.sentence);
        else this.notes.add('Further notes are left out.');
        return;
      case 'failed':
        this.fault = new Fault(message.code, message.predicate);
    }
  }
}
