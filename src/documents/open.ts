import type { Document, Note, ReadingContext, Settings } from './document.js';
import { Fault, unsupported } from './faults.js';
import { FORMATS, isReadable } from './formats.js';
import { type FileType, identify } from './identify.js';
import { MOST_NESTING } from './limits.js';
import { type Source, wholeOf } from './source.js';

export interface Listener {
  /** Called for each file on the way, so that a fault can name the one that has it. */
  identified(type: FileType, bytes: number): void;
  note: Note;
  beginOcr: () => void;
}

/** How many files have been opened on the way to a member. */
export interface Nesting {
  depth: number;
}

/** Opens a file, or the member at `path` inside it. Members are held in memory, and never written. */
export async function openDocument(
  file: Source,
  path: string,
  settings: Settings,
  listener: Listener,
  nesting: Nesting = { depth: 0 },
): Promise<Document> {
  // A container's notes are about its own text, so they are dropped on the way to the wanted member.
  let isPassing = path !== '';
  const context: ReadingContext = {
    ...settings,
    note: (sentence, kind) => isPassing || listener.note(sentence, kind),
    beginOcr: listener.beginOcr,
    async open(source) {
      const found = await identify(source);
      listener.identified(found, source.size);
      if (++nesting.depth > MOST_NESTING)
        throw new Fault('document_too_large', `lies inside ${MOST_NESTING} other files, which is too deep to read`);
      if (found.type === 'encrypted-office') throw (await import('./formats/office/anydoc.js')).lockedOfficeFile();
      if (!isReadable(found.type)) throw unsupported();
      const format = FORMATS[found.type === 'csv' && settings.plainCsv ? 'text' : found.type];
      return (await format.load()).open(source, context);
    },
  };
  let document = await context.open(file);
  for (let rest = path.normalize(); rest !== '';) {
    if (!document.member) throw new Fault('member_not_found', 'has no members');
    isPassing = false;
    const found = await document.member(rest);
    if (!found) throw new Fault('member_not_found', 'has no member of that name. Read it for the list of its members');
    ({ rest } = found);
    isPassing = rest !== '';
    if (settings.memberAsHex && !isPassing) return { text: () => [wholeOf(found.source).toString('hex')] };
    document = await context.open(found.source);
  }
  return document;
}
