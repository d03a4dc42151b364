// A tar archive has no directory, so it is walked anew for its listing and for each member.
import { isUtf8 } from 'node:buffer';
import type { Enclosed, Found, Note, Reader } from '../../document.js';
import { unsupported } from '../../faults.js';
import { type Member, restAfter } from '../../members.js';
import { type Origin, sliceOf, type Source, sourceOfBytes } from '../../source.js';
import { decodeText } from '../../text.js';
import { type Chunks, type Cursor, SourceCursor, StreamCursor } from './cursor.js';
import { checkUnpackedSize, cutInMember, CutShort } from './faults.js';
import { nameDecoder } from './legacy-names.js';
import {
  Catalogue,
  emptyFolder,
  type Item,
  lineOf,
  linkTo,
  type Named,
  NO_FILES,
  oneLine,
  originOf,
} from './listing.js';
import { tarEntries, type TarEntry } from './tar-entries.js';

/** How far a compressed archive is unpacked beyond a member, to reach the checksum at its end. */
const MOST_CHECKED_BYTES = 32 * 1024 * 1024;

/** A compressed archive. As a `Source` it has only its first bytes, which tell its type. */
export interface PackedTar extends Source {
  unpack(): Chunks;
  /** Whether all that `unpack` gives has already passed a checksum. */
  checksEachBlock: boolean;
}

interface TarItem extends Item, Omit<Member, 'name'> {
  /** The entry that has the content, which for a hard link is an earlier one. */
  content: TarEntry;
}

export const open: Reader = (source, { note }) => ({
  async *text() {
    let isEmpty = true;
    for await (const member of membersAt(cursorOf(source), note)) {
      isEmpty &&= !member;
      // An empty piece lets the reading pause inside a long member.
      yield member ? lineOf(member, ({ size, facts }) => ({ size, facts })) : '';
    }
    if (isEmpty) yield NO_FILES;
  },
  member: (path) => find(source, path, note),
  members: () => everyMember(source, note),
});

function isPacked(source: Source): source is PackedTar {
  return 'unpack' in source;
}

function cursorOf(source: Source): Cursor {
  return isPacked(source) ? new StreamCursor(source.unpack()) : new SourceCursor(source);
}

/** Members with legacy names come last, since their charset is guessed from all of them. */
async function* membersAt(cursor: Cursor, note: Note): AsyncGenerator<Named<TarItem> | undefined> {
  const catalogue = new Catalogue<TarItem>();
  const files = new Map<string, TarEntry>();
  const legacy: [entry: TarEntry, content: TarEntry][] = [];
  let failure: Error | undefined;
  try {
    for await (const entry of tarEntries(cursor, note)) {
      if (!entry) {
        yield;
        continue;
      }
      const content = (entry.kind === 'hard link' && files.get(entry.target.toString('latin1'))) || entry;
      files.set(entry.name.toString('latin1'), content);
      if (isUtf8(entry.name)) yield catalogue.add(itemOf(entry, content, String));
      else legacy.push([entry, content]);
    }
  } catch (error) {
    failure = error as Error;
  }
  const decode = nameDecoder(
    legacy.map(([{ name }]) => name),
    note,
  );
  for (const [entry, content] of legacy) yield catalogue.add(itemOf(entry, content, decode));
  // Empty folders are not listed after a failure, since their files may lie in the part that is lost.
  if (failure) throw failure;
  yield* catalogue.emptyFolders();
}

function itemOf(entry: TarEntry, content: TarEntry, decode: (name: Buffer) => string): TarItem {
  const { kind, name, target, modified } = entry;
  const fact = kind.endsWith('link') ? `link to ${oneLine(decode(target))}` : kind !== 'file' && kind;
  const size = content.kind === 'file' ? content.size : undefined;
  return { content, path: decode(name), isFolder: kind === 'folder', size, facts: [modified, fact] };
}

async function find(source: Source, path: string, note: Note): Promise<Found | undefined> {
  const cursor = cursorOf(source);
  try {
    for await (const member of membersAt(cursor, note)) {
      const rest = member && restAfter(member.name, path);
      if (member && rest !== undefined) return { source: await contentOf(source, cursor, member, note), rest };
    }
    return undefined;
  } finally {
    await cursor.close();
  }
}

/** Unpacks a compressed archive only once for all of its members. Its checksum is at its end, where the walk comes anyway. */
async function* everyMember(source: Source, note: Note): AsyncGenerator<Enclosed | undefined> {
  const cursor = cursorOf(source);
  const open = async (member: Named<TarItem>): Promise<Source> => {
    const { kind, offset, size } = member.content;
    if (kind === 'file' && isPacked(source) && cursor.position === offset)
      return sourceOfBytes(await bytesAt(cursor, size), originOf(member));
    return contentOf(source, cursorOf(source), member, note);
  };
  try {
    for await (const member of membersAt(cursor, note)) {
      const hasContent = member && !/^folder$|link$/.test(member.content.kind);
      yield hasContent ? { name: member.name, open: () => open(member) } : undefined;
    }
  } finally {
    await cursor.close();
  }
}

async function contentOf(source: Source, cursor: Cursor, member: Named<TarItem>, note: Note): Promise<Source> {
  const { kind, offset, size, target } = member.content;
  if (kind === 'folder') return emptyFolder();
  if (kind.endsWith('link')) return linkTo(decodeText(target).text);
  if (kind !== 'file' && kind !== 'device')
    throw unsupported(`has that member as a ${kind} file, which cannot be read`);
  if (isPacked(source)) return unpacked(source, cursor, member.content, originOf(member), note);
  if (offset + size > source.size) throw cutInMember();
  return sliceOf(source, offset, size, originOf(member));
}

async function bytesAt(cursor: Cursor, size: number): Promise<Buffer> {
  checkUnpackedSize(size);
  const bytes = await cursor.read(size);
  if (bytes.length < size) throw cutInMember();
  return bytes;
}

async function unpacked(
  source: PackedTar,
  walked: Cursor,
  entry: TarEntry,
  origin: Origin,
  note: Note,
): Promise<Source> {
  checkUnpackedSize(entry.size);
  const isPassed = walked.position > entry.offset;
  if (isPassed) await walked.close();
  const cursor = isPassed ? cursorOf(source) : walked;
  let content: Source | undefined;
  try {
    await cursor.skip(entry.offset - cursor.position);
    content = sourceOfBytes(await bytesAt(cursor, entry.size), origin);
    if (source.checksEachBlock || !(await cursor.skip(MOST_CHECKED_BYTES))) return content;
    note('The archive is large, so the checksum at its end was not checked.', 'remark');
    return content;
  } catch (error) {
    if (!(error instanceof CutShort)) throw error;
    if (!content) throw cutInMember();
    note('The archive is cut short after this member, so its checksum was not checked.', 'remark');
    return content;
  } finally {
    await cursor.close();
  }
}
