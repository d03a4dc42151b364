import { ERR_ENCRYPTED_CENTRAL_DIRECTORY } from '@zip.js/zip.js/lib/zip-core-native.js';
import { zipDirectory, type ZipDirectory } from '../../containers/zip.js';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged } from '../../faults.js';
import { findMember } from '../../members.js';
import type { Source } from '../../source.js';
import { decodeText } from '../../text.js';
import { cutInMember } from './faults.js';
import { nameDecoder } from './legacy-names.js';
import { emptyFolder, linkTo, listing, membersOf, oneLine, originOf } from './listing.js';
import { unknownCipher, zipMember } from './zip-member.js';
import { localMembers, withDirectory } from './zip-repair.js';

interface Contents extends ZipDirectory {
  /** What the records point into. */
  archive: Source;
  /** Where the member begins in which the file ends. */
  cutOffset?: number;
}

export const open: Reader = async (source, context) => {
  const { archive, records, comment, cutOffset } = await contentsOf(source, context);
  const decode = nameDecoder(
    records.flatMap(({ legacyName }) => legacyName ?? []),
    context.note,
  );
  const members = membersOf(
    records.map((record) => {
      const path = record.legacyName ? decode(record.legacyName) : record.filename;
      const isCut = record.offset === cutOffset;
      const facts = [
        record.modified,
        record.encrypted && 'encrypted',
        record.symlink && 'link',
        isCut && 'incomplete',
        record.comment && `comment: ${oneLine(record.comment)}`,
      ];
      const size = isCut && record.uncompressedSize === 0 ? undefined : record.uncompressedSize;
      return { record, path, isFolder: !size && (record.directory || path.endsWith('\\')), isCut, size, facts };
    }),
  );
  return {
    metadata: { Comment: decodeText(comment).text },
    text: () => listing(members),
    member: (path) =>
      findMember(members, path, async (member) => {
        if (member.isFolder) return emptyFolder();
        if (member.isCut) throw cutInMember();
        const content = await zipMember(archive, await member.record.entry(), originOf(member), context);
        return member.record.symlink ? linkTo(decodeText(content.read(0, 4096)).text) : content;
      }),
  };
};

async function contentsOf(source: Source, { note }: ReadingContext): Promise<Contents> {
  try {
    const directory = await zipDirectory(source);
    if (directory.records.length > 0 && directory.records.every(({ offset }) => offset > 0))
      note('The archive begins with data that its directory does not list, and that is left out.');
    return { ...directory, archive: source };
  } catch (error) {
    if (error instanceof Error && error.message === ERR_ENCRYPTED_CENTRAL_DIRECTORY) throw unknownCipher();
  }
  const found = [...localMembers(source)];
  const archive = withDirectory(source, found);
  const directory = await zipDirectory(archive);
  if (directory.records.every((record) => record.directory)) throw damaged();
  note('The archive is cut short or damaged. These members were found without its directory, and more may be missing.');
  return { ...directory, archive, cutOffset: found.find(({ isCut }) => isCut)?.offset };
}
