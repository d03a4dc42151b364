import { PSTFile, type PSTFolder, PSTMessage } from 'pst-extractor';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import type { Source } from '../../source.js';
import { asEml } from './as-eml.js';
import type { Letter } from './letter.js';
import { documentOfMailbox } from './mailbox.js';
import { letterInPst } from './pst-item.js';

interface Folder {
  folder: PSTFolder;
  path: string;
  count: number;
}

/** Such a folder only points at messages that lie elsewhere. */
const SEARCH_FOLDER = 3;

export const open: Reader = (source, context) => {
  const file = fileOf(source);
  const places = [...foldersIn(file.getRootFolder(), '', new Set(), context)].flatMap((folder) =>
    Array.from({ length: Math.min(folder.count, source.size / 512) }, (_, index) => ({ folder, index })),
  );
  return documentOfMailbox(
    {
      count: () => places.length,
      message(number) {
        const place = places[number - 1];
        if (!place) return undefined;
        const letter = (): Promise<Letter> => letterInPst(file, messageAt(place.folder.folder, place.index));
        return { folder: place.folder.path, letter, eml: async () => asEml(await letter()) };
      },
    },
    context,
  );
};

/** The library takes a path or a whole buffer, but reads a buffer only through `copy`, which is made to read by position. */
function fileOf(source: Source): PSTFile {
  const copy = (target: Buffer, at: number, start: number, end: number): number => {
    if (start >= source.size) throw damaged();
    return source.read(start, end - start).copy(target, at);
  };
  try {
    return new PSTFile(Object.assign(Buffer.alloc(0), { copy }));
  } catch (error) {
    if (error instanceof Error && error.message.endsWith('PST is encrypted'))
      throw new Fault('document_encrypted', 'is stored with the "high encryption" of Outlook, which cannot be read');
    throw error;
  }
}

function* foldersIn(folder: PSTFolder, path: string, seen: Set<number>, context: ReadingContext): Generator<Folder> {
  const id = folder.descriptorNodeId.toNumber();
  if (seen.has(id) || folder.getNodeType() === SEARCH_FOLDER) return;
  seen.add(id);
  try {
    yield { folder, path, count: Math.max(folder.contentCount, 0) };
    for (const inner of folder.hasSubfolders ? folder.getSubFolders() : [])
      yield* foldersIn(inner, path ? `${path}/${inner.displayName}` : inner.displayName, seen, context);
  } catch {
    context.note('Some folders are damaged, and their messages are left out.');
  }
}

function messageAt(folder: PSTFolder, index: number): PSTMessage {
  folder.moveChildCursorTo(index);
  const message: unknown = folder.getNextChild();
  // In place of a damaged message, the library gives the next one.
  const isNext = (folder as unknown as { currentEmailIndex: number }).currentEmailIndex !== index + 1;
  if (isNext || !(message instanceof PSTMessage)) throw damaged();
  return message;
}
