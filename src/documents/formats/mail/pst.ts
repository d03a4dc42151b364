import { PSTFile, type PSTFolder, PSTMessage } from 'pst-extractor';
import { PSTUtil } from 'pst-extractor/dist/PSTUtil.class.js';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import type { Source } from '../../source.js';
import { asEml } from './as-eml.js';
import type { Letter } from './letter.js';
import { documentOfMailbox } from './mailbox.js';
import { letterInPst } from './pst-item.js';

interface Place {
  folder: PSTFolder;
  path: string;
  id: number;
}

interface FolderInternals {
  emailsTable: { getItems(): Map<number, { entryValueReference: number }>[] };
}

/** The node type of a search folder, which only points at messages that lie elsewhere. */
const SEARCH_FOLDER = 3;
const MESSAGE = 4;
const ROW_ID = 0x67f2;

export const open: Reader = (source, context) => {
  const file = fileOf(source);
  const places = [...placesIn(file, context)];
  return documentOfMailbox(
    {
      count: () => places.length,
      message(number) {
        const place = places[number - 1];
        if (!place) return undefined;
        const letter = (): Promise<Letter> => letterInPst(file, messageOf(file, place));
        return { folder: place.path, letter, eml: async () => asEml(await letter()) };
      },
    },
    context,
  );
};

/**
 * The library takes a path or a whole buffer, but reads a buffer only through `copy`. So a fake buffer reads on demand.
 */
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

function* placesIn(file: PSTFile, { note }: ReadingContext): Generator<Place> {
  const seen = new Set<number>();
  function* visit(folder: PSTFolder, path: string): Generator<Place> {
    const folderId = folder.descriptorNodeId.toNumber();
    if (seen.has(folderId) || folder.getNodeType() === SEARCH_FOLDER) return;
    seen.add(folderId);
    try {
      const ids = folder.contentCount > 0 ? messageIds(file, folder, folder.contentCount) : [];
      if (ids.length < folder.contentCount) note('Some folders count more messages than can be found in them.');
      for (const id of ids) yield { folder, path, id };
      for (const inner of folder.hasSubfolders ? folder.getSubFolders() : [])
        yield* visit(inner, path ? `${path}/${inner.displayName}` : inner.displayName);
    } catch {
      note('Some folders are damaged, and their messages are left out.');
    }
  }
  yield* visit(file.getRootFolder(), '');
}

/** The library loses rows of a long table of contents, as in an ost. The index of the whole file then names the messages. */
function messageIds(file: PSTFile, folder: PSTFolder, count: number): number[] {
  const isMessage = (id: number): boolean => folder.getNodeType(id) === MESSAGE && id > 0;
  try {
    const rows = folder.emailCount === count ? (folder as unknown as FolderInternals).emailsTable.getItems() : [];
    const listed = new Set(rows.map((row) => row.get(ROW_ID)?.entryValueReference ?? 0).filter(isMessage));
    if (listed.size === count) return [...listed];
  } catch {
    // The index serves for a damaged table too.
  }
  const nodes = file.getChildDescriptorTree().get(folder.descriptorNodeId.toNumber()) ?? [];
  return nodes.map(({ descriptorIdentifier }) => descriptorIdentifier).filter(isMessage);
}

function messageOf(file: PSTFile, { folder, id }: Place): PSTMessage {
  // The library takes an id only as an instance of its own class of long numbers.
  const node = file.getDescriptorIndexNode(folder.descriptorNodeId.and(0).add(id));
  const message: unknown = PSTUtil.detectAndLoadPSTObject(file, node);
  if (!(message instanceof PSTMessage)) throw damaged();
  return message;
}
