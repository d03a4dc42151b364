// What the three formats of slides share: the text of a slide, and the markers in it.
import { collapseSpace } from '../../../common/text.js';
import type { Parts } from '../../containers/zip.js';
import type { Document, ReadingContext } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import { tableRow, tableRule } from '../../markdown.js';
import { findMember } from '../../members.js';
import { type Source, sourceOfBytes } from '../../source.js';

export interface Paragraph {
  text: string;
  /** "-", or a number with its dot. */
  bullet?: string;
  level?: number;
}

export type Unread = keyof typeof UNREAD;

export type Block =
  | { kind: 'title' | 'text' | 'footer'; paragraphs: Paragraph[] }
  | { kind: 'table'; rows: string[][] }
  | { kind: 'mark'; label: 'Chart' | 'Diagram' | 'Hidden shape' | 'End of hidden shape' }
  | { kind: 'unread'; label: Unread; member?: string; description?: string };

export interface Comment {
  author?: string;
  date?: string;
  text: string;
}

export interface Slide {
  isHidden: boolean;
  blocks: Block[];
  /** What the slide's master shows on it. */
  master: Block[];
  notes: Block[];
  comments: Comment[];
}

const UNREAD = {
  Picture: 'Pictures are marked, but not read.',
  'Embedded object': 'Embedded objects, such as sheets or old charts, are marked, but not read.',
  'Sound or video': 'Sound and video are marked, but not read.',
};
const LIKE_A_MARKER =
  /^([\p{Zs}\p{Cf}\t]*)(?=\||\[\W{0,3}(Slide|Page|Speaker|Comment|From the|Header and|Hidden|End of|Picture|Embedded|Sound or|Chart|Diagram|Unreadable|Metadata|Addresses)\b)/gimu;

export function deckOf(
  count: number,
  slideAt: (index: number) => Slide | Promise<Slide>,
  { note }: ReadingContext,
  member?: Document['member'],
): Document {
  const filesBySlide = new Map<number, string[]>();
  const read = async (number: number): Promise<Slide> => {
    const slide = await slideAt(number - 1);
    filesBySlide.set(number, filesOn(slide));
    return slide;
  };
  const open = async (name: string): Promise<Source> => {
    const found = await member?.(name);
    if (!found) throw damaged('names that file, but does not hold it');
    return found.source;
  };
  return {
    member,
    async *members() {
      // A damaged slide is skipped here, since the text already reports it.
      for (let number = 1; number <= count; number++)
        if (!filesBySlide.has(number)) await read(number).catch(() => undefined);
      const names = Array.from({ length: count }, (_, index) => filesBySlide.get(index + 1) ?? []).flat();
      for (const name of new Set(names)) yield { name, open: () => open(name) };
    },
    pages: count,
    async *text(firstPage, reached) {
      if (count === 0) note('The presentation has no slides.', 'remark');
      for (let number = firstPage; number <= count; number++) {
        let sections: string[];
        try {
          sections = sectionsOf(await read(number), note);
        } catch (error) {
          if (error instanceof Fault) throw error;
          note('Some slides are damaged. They are marked as unreadable.', 'unreadable');
          sections = ['[Unreadable]'];
        }
        yield `[Slide ${number} of ${count}]\n${sections.map((section) => `${section}\n\n`).join('') || '\n'}`;
        reached(number + 1);
      }
    },
  };
}

/** The pictures and embedded files of a presentation are members, under the names that their markers give. */
export function partsAsMembers(parts: Parts): Document['member'] {
  return (path) => {
    const steps = path.split('/', 8);
    const names = steps.map((_, index) => ({ name: steps.slice(0, index + 1).join('/') }));
    return findMember(
      names.filter(({ name }) => parts.has(name)),
      path,
      async ({ name }) => {
        const { unwrapped } = await import('../office/embedded.js');
        return unwrapped(sourceOfBytes((await parts.bytes(name)) ?? Buffer.of(), { name }));
      },
    );
  };
}

export function asHidden(blocks: Block[]): Block[] {
  if (blocks.length === 0) return blocks;
  // The blocks become plain text, or a title or footer would be moved to its own place, outside the markers.
  const inPlace = blocks.map((block): Block => ('paragraphs' in block ? { ...block, kind: 'text' } : block));
  return [{ kind: 'mark', label: 'Hidden shape' }, ...inPlace, { kind: 'mark', label: 'End of hidden shape' }];
}

export function linked(text: string, address: string | undefined): string {
  if (!address || !text.trim() || text.trim() === address) return text;
  return `[${text.replace(/[[\]]/g, '\\$&')}](${address.replace(/[\s()]/g, (sign) => (sign === '(' ? '%28' : sign === ')' ? '%29' : '%20'))})`;
}

/** Keeps a power or the number of a footnote from joining the number before it. */
export function raised(text: string): string {
  return /^[-−+]?\d/.test(text) ? `^(${text})` : text;
}

export function struck(text: string): string {
  return text.trim() ? `~~${text}~~` : text;
}

export function plainText(paragraphs: Paragraph[]): string {
  return paragraphs
    .map(({ text }) => text)
    .join('\n')
    .trim();
}

function sectionsOf({ isHidden, blocks, master, notes, comments }: Slide, note: ReadingContext['note']): string[] {
  const textOf = (list: Block[]): string[] => list.map((block) => blockText(block, note)).filter(Boolean);
  const under = (marker: string, list: Block[]): string => {
    const text = textOf(list).join('\n\n');
    return text && `[${marker}]\n${text}`;
  };
  const sections = [
    isHidden ? '[Hidden slide]' : '',
    ...textOf([...only(blocks, 'title'), ...without(blocks, 'title', 'footer')]),
    under('From the slide master', without(master, 'unread', 'footer')),
    under('Header and footer', only([...blocks, ...master], 'footer')),
    under('Speaker notes', without(notes, 'footer')),
    under('Header and footer of the notes', only(notes, 'footer')),
    ...comments.map(({ author, date, text }) => {
      const facts = [author && `by ${inMarker(author)}`, date && `at ${inMarker(date)}`];
      return `[${['Comment', ...facts].filter(Boolean).join(' ')}]\n${guarded(text)}`;
    }),
  ];
  return sections.filter(Boolean);
}

function filesOn({ blocks, notes }: Slide): string[] {
  return [...blocks, ...notes].flatMap((block) =>
    block.kind === 'unread' && block.label !== 'Sound or video' ? (block.member ?? []) : [],
  );
}

function only(blocks: Block[], wanted: Block['kind']): Block[] {
  return blocks.filter(({ kind }) => kind === wanted);
}

function without(blocks: Block[], ...unwanted: Block['kind'][]): Block[] {
  return blocks.filter(({ kind }) => !unwanted.includes(kind));
}

function blockText(block: Block, note: ReadingContext['note']): string {
  switch (block.kind) {
    case 'title': {
      const title = collapseSpace(guarded(plainText(block.paragraphs)));
      return title && `# ${title}`;
    }
    case 'text':
    case 'footer':
      return block.paragraphs.map(paragraphText).filter(Boolean).join('\n');
    case 'table':
      return tableText(block.rows);
    case 'mark':
      return `[${block.label}]`;
    case 'unread': {
      const { label, member, description = '' } = block;
      note(UNREAD[label], member || label === 'Sound or video' ? 'remark' : 'cut');
      if (member) note('A file that a marker names can be read as a member.', 'remark');
      return `[${label}${member ? ` ${inMarker(member)}` : ''}${inMarker(description) && `: ${inMarker(description)}`}]`;
    }
  }
}

function paragraphText({ text, bullet, level = 0 }: Paragraph): string {
  const lines = guarded(text);
  if (!lines || !bullet) return lines;
  const indent = '  '.repeat(Math.min(Math.max(level, 0), 9));
  return `${indent}${bullet} ${lines.replaceAll('\n', `\n${indent}  `)}`;
}

function tableText(rows: string[][]): string {
  const [head, ...rest] = rows.map((cells) => cells.map(withLineFeeds));
  if (!head) return '';
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  const fullHead = Array.from({ length: width }, (_, index) => head[index] ?? '');
  return [tableRow(fullHead), tableRule(width), ...rest.map(tableRow)].join('').trimEnd();
}

function withLineFeeds(text: string): string {
  return text.replace(/\r\n?|[\v\f\x85\u2028\u2029]/g, '\n').replace(/[^\P{Cc}\n\t]/gu, '');
}

export function guarded(text: string): string {
  return withLineFeeds(text).trim().replace(LIKE_A_MARKER, '$1\\');
}

function inMarker(text: string): string {
  return collapseSpace(withLineFeeds(text)).replaceAll('[', '(').replaceAll(']', ')');
}
