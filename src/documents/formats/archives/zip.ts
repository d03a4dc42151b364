import {
  localHeader,
  withDirectory,
  centralDirectory,
  type CentralDirectory,
  type ZipRecord,
} from '../../containers/zip-directory.js';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import { type Member, withMembers } from '../../members.js';
import type { Source } from '../../source.js';
import { decodeText } from '../../text.js';
import { cutInMember } from './faults.js';
import { nameDecoder } from './legacy-names.js';
import { emptyFolder, linkTo, listing, membersOf, oneLine, originOf } from './listing.js';
import { unknownCipher, zipMember } from './zip-member.js';
import { directoryRecord, localMembers } from './zip-repair.js';

const ENCRYPTED_DIRECTORY_FLAG = 0x2000;
const LONGEST_LINK_BYTES = 4096;

interface Contents extends CentralDirectory {
  /** The archive that the records' offsets refer to. */
  archive: Source;
  /** The member in which the file ends. */
  cut?: ZipRecord;
}

export const open: Reader = (source, context) => {
  const { archive, records, comment, cut } = contentsOf(source, context);
  const legacyNames = records.filter((record) => record.hasLegacyName).map((record) => record.rawName);
  const decode = nameDecoder(legacyNames, context.note);
  const members = membersOf(
    records.map((record) => {
      const path = record.hasLegacyName ? decode(record.rawName) : record.name;
      return { record, path, isFolder: record.size === 0 && (record.hasFolderMode || /[/\\]$/.test(path)) };
    }),
  );
  return {
    metadata: { Comment: decodeText(comment).text },
    text: () => listing(members, ({ record }) => factsOf(record, record === cut)),
    ...withMembers(
      members,
      async (member) => {
        const { record } = member;
        if (member.isFolder) return emptyFolder();
        if (record === cut) throw cutInMember();
        const content = await zipMember(archive, record, originOf(member), context);
        return record.isLink ? linkTo(decodeText(content.read(0, LONGEST_LINK_BYTES)).text) : content;
      },
      ({ isFolder }) => !isFolder,
    ),
  };
};

function factsOf({ size, modified, isEncrypted, isLink, comment }: ZipRecord, isCut: boolean): Omit<Member, 'name'> {
  const remark = comment.length > 0 && `comment: ${oneLine(decodeText(comment).text)}`;
  return {
    // The size of a member that was written as a stream comes after its data.
    size: isCut && size === 0 ? undefined : size,
    facts: [modified, isEncrypted && 'encrypted', isLink && 'link', isCut && 'incomplete', remark],
  };
}

function contentsOf(source: Source, { note }: ReadingContext): Contents {
  if ((localHeader(source, 0)?.readUInt16LE(6) ?? 0) & ENCRYPTED_DIRECTORY_FLAG) throw unknownCipher();
  try {
    const directory = centralDirectory(source);
    if (directory.records.length > 0 && directory.records.every(({ offset }) => offset > 0))
      note('The archive begins with data that its directory does not list, and that is left out.');
    return { ...directory, archive: source };
  } catch (error) {
    if (error instanceof Fault && error.code === 'document_too_large') throw error;
  }
  const found = [...localMembers(source)];
  const archive = withDirectory(source, found.map(directoryRecord));
  const { records, comment } = centralDirectory(archive);
  if (records.every(({ name }) => name.endsWith('/'))) throw damaged();
  note('The archive is cut short or damaged. These members were found without its directory, and more may be missing.');
  return { records, comment, archive, cut: found.at(-1)?.isCut ? records.at(-1) : undefined };
}
