// 7z and RAR archives.
import { isUtf8 } from 'node:buffer';
import type { Reader } from '../../document.js';
import { needsPassword, unsupported } from '../../faults.js';
import { withMembers } from '../../members.js';
import { type Source, sourceOfBytes } from '../../source.js';
import { decodeText } from '../../text.js';
import { checkUnpackedSize, damagedMember } from './faults.js';
import { nameDecoder } from './legacy-names.js';
import { emptyFolder, linkTo, listing, membersOf, oneLine, originOf } from './listing.js';
import { Neighbours } from './seven-zip-neighbours.js';
import { type Extraction, SevenZip } from './seven-zip-program.js';

const START_OF_ENTRIES = '\n----------\n';
/** Paths with wildcards, or that 7-Zip may read in another way, must be tried on the listing first. */
const NEEDS_TRIAL = /[*?]|(^|\/)\.{0,2}(\/|$)|^\s|\s$/;

/** A member as 7-Zip lists it. The strings hold one byte in each character. */
interface Entry {
  path: string;
  size: number;
  crc?: number;
  modified?: string;
  isFolder: boolean;
  isEncrypted: boolean;
  isSplit: boolean;
  isSymlink: boolean;
  /** The target of a link, if that is not its content. */
  target?: string;
}

export const open: Reader = async (source, context) => {
  const program = new SevenZip(source, formatOf(source), context);
  const { text, status } = await program.list();
  const entries = entriesOf(text);
  const head = text.slice(0, text.lastIndexOf(START_OF_ENTRIES) + 1);
  const isVolume = /^Multivolume = \+/m.test(head);
  const isDamaged = status !== 0 || /^ERRORS:/m.test(head);
  if (isDamaged && entries.length === 0) throw await program.whyUnlisted();
  if (isVolume) context.note('The archive is one of several volumes, and the members of the others are left out.');
  else if (isDamaged) context.note('The archive is cut short or damaged, so members may be missing or incomplete.');
  else if (/^WARNINGS:/m.test(head)) context.note('The file has data beside the archive, and that is left out.');

  const legacy = entries.map(({ path }) => bytesOf(path)).filter((name) => !isUtf8(name));
  const decode = nameDecoder(legacy, context.note);
  const members = membersOf(
    entries.map((entry) => {
      const { modified, isEncrypted, isSymlink, isSplit, target, isFolder, size } = entry;
      const link = target === undefined ? isSymlink && 'link' : `link to ${oneLine(decode(bytesOf(target)))}`;
      const facts = [modified, isEncrypted && 'encrypted', link, isSplit && 'incomplete'];
      return { entry, path: decode(bytesOf(entry.path)), isFolder, size, facts };
    }),
  );

  const neighbours = new Neighbours(program, entries, /^Solid = \+/m.test(head));

  async function contentOf(entry: Entry): Promise<Buffer> {
    if (entry.isSplit) throw unsupported('has part of that member in another volume');
    checkUnpackedSize(entry.size);
    if (entry.isEncrypted && context.password === undefined) throw needsPassword(undefined);
    if (entry.size === 0) return Buffer.alloc(0);
    return (await neighbours.contentOf(entry)) ?? program.extract(await extractionOf(program, entries, entry));
  }

  const comment = /^Comment = (?:\n\{\n([^]*)\n\}$|(.*))/m.exec(head)?.slice(1).join('') ?? '';
  return {
    metadata: { Comment: decodeText(bytesOf(comment)).text },
    text: () => listing(members, ({ size, facts }) => ({ size, facts })),
    ...withMembers(
      members,
      async (member) => {
        const { entry } = member;
        if (entry.isFolder) return emptyFolder();
        if (entry.target === undefined) {
          const content = await contentOf(entry);
          return entry.isSymlink ? linkTo(decodeText(content).text) : sourceOfBytes(content, originOf(member));
        }
        const original = entry.isSymlink ? undefined : entries.find((each) => each.path === entry.target);
        return original
          ? sourceOfBytes(await contentOf(original), originOf(member))
          : linkTo(decode(bytesOf(entry.target)));
      },
      ({ isFolder }) => !isFolder,
    ),
  };
};

function formatOf(source: Source): '7z' | 'rar' | 'rar5' {
  const start = source.read(0, 7).toString('latin1');
  if (!start.startsWith('Rar!')) return '7z';
  return start.endsWith('\x01') ? 'rar5' : 'rar';
}

function bytesOf(listed: string): Buffer {
  return Buffer.from(listed, 'latin1');
}

function entriesOf(text: string): Entry[] {
  const start = text.lastIndexOf(START_OF_ENTRIES);
  const blocks = start < 0 ? [] : text.slice(start + START_OF_ENTRIES.length).split('\n\n');
  return blocks.flatMap((block) => {
    const fields = new Map([...block.matchAll(/^([\w ]+?) = (.*)$/gm)].map(([, key, value]) => [key, value]));
    const field = (key: string): string | undefined => fields.get(key) || undefined;
    if (!fields.has('Path')) return [];
    const [attributes = '', crc] = [field('Attributes'), field('CRC')];
    return {
      path: field('Path') ?? '',
      size: Number(field('Size') ?? 0),
      crc: crc === undefined ? undefined : parseInt(crc, 16),
      modified: field('Modified')?.replace(' ', 'T').replace(/\.\d+/, ''),
      isFolder: !field('Symbolic Link') && (field('Folder') === '+' || /^[A-Z]*D/.test(attributes)),
      isEncrypted: field('Encrypted') === '+',
      isSplit: field('Split Before') === '+' || field('Split After') === '+',
      isSymlink: field('Symbolic Link') !== undefined || /(^| )l[-r][-w]/.test(attributes),
      target: field('Symbolic Link') ?? field('Hard Link') ?? field('Copy Link'),
    };
  });
}

/**
 * 7-Zip chooses members only by patterns, two may have one name, and its listing shows control characters as `_`. So a
 * loose pattern is tried on the listing, which tells where the member lies in the output of all that fit.
 */
async function extractionOf(program: SevenZip, entries: Entry[], wanted: Entry): Promise<Extraction> {
  const namesakes = (list: Entry[]): Entry[] => list.filter(({ path }) => path === wanted.path);
  const loose = bytesOf(wanted.path)
    .toString()
    .replace(/[_"\\\ufffd\p{Co}]/gu, '*')
    .replace(/\*+/g, '*');
  const twins = namesakes(entries);
  const { size, crc } = wanted;
  const fitsOnlyOne = twins.length === 1 && !entries.some(({ path }) => path.startsWith(`${wanted.path}/`));
  if (fitsOnlyOne && !NEEDS_TRIAL.test(loose)) return { choice: [`-i!${loose}`], size, crc };
  for (const choice of [[`-i!${loose}`], [`-ir!${loose.slice(loose.lastIndexOf('/') + 1)}`], []]) {
    const chosen = choice.length > 0 ? entriesOf((await program.list(choice)).text) : entries;
    const found = namesakes(chosen);
    const entry = found.length === twins.length ? found[twins.indexOf(wanted)] : undefined;
    if (!entry) continue;
    const index = chosen.indexOf(entry);
    const [before, after] = [sizeOf(chosen.slice(0, index)), sizeOf(chosen.slice(index + 1))];
    return { choice, before, after, size, crc };
  }
  throw damagedMember();
}

function sizeOf(entries: Entry[]): number {
  return entries.reduce((total, { size }) => total + size, 0);
}
