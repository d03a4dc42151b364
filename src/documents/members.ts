// How the files inside an archive, a mail or a PDF are named, listed and found.
import { extname } from 'node:path/posix';
import type { Document, Found } from './document.js';
import type { Source } from './source.js';

export interface Member {
  /** The member's name, as `MemberNames` gave it. */
  name: string;
  size?: number;
  /** Further facts for the listing, such as a date or "encrypted". */
  facts?: (string | false | undefined)[];
}

/** Gives each member of one container a path that can be typed back, and that no other member has. */
export class MemberNames {
  readonly #counts = new Map<string, number>();

  add(stored: string): string {
    const parts = stored
      .toWellFormed()
      .normalize()
      .replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '_')
      .split(/[/\\]/)
      .filter((part) => part !== '' && part !== '.');
    const wanted = parts.map((part) => (part === '..' ? '__' : part)).join('/') || 'unnamed';
    const ending = extname(wanted);
    let name = wanted;
    for (let count = this.#counts.get(wanted) ?? 1; this.#counts.has(name);) {
      this.#counts.set(wanted, ++count);
      name = `${wanted.slice(0, wanted.length - ending.length)} (${count})${ending}`;
    }
    this.#counts.set(name, 1);
    return name;
  }
}

export function memberLine({ name, size, facts = [] }: Member): string {
  const known = [size !== undefined && `${size} bytes`, ...facts].filter(Boolean);
  return `- ${name}${known.length > 0 ? ` (${known.join(', ')})` : ''}\n`;
}

/** The section with which the text of a mail or a document ends. Empty if there are no attachments. */
export function attachmentList(members: Member[]): string {
  return members.length > 0 ? `\n[Attachments]\n${members.map(memberLine).join('')}` : '';
}

/** What is left of `path` after the member `name`, or undefined if the path does not lead through that member. */
export function restAfter(name: string, path: string): string | undefined {
  return `${path}/`.startsWith(`${name}/`) ? path.slice(name.length + 1) : undefined;
}

/**
 * Gives `member` and `members` for a container whose members are all known. One that fails `hasContent` can be opened
 * by name, but is not listed, since it adds nothing to the text.
 */
export function withMembers<Each extends { name: string }>(
  members: Each[],
  open: (member: Each) => Source | Promise<Source>,
  hasContent: (member: Each) => boolean = () => true,
): Required<Pick<Document, 'member' | 'members'>> {
  return {
    member: (path) => findMember(members, path, open),
    members: () => members.filter(hasContent).map((each) => ({ name: each.name, open: () => open(each) })),
  };
}

/** Finds the member that `path` leads into. The longest name that fits wins. */
export async function findMember<Each extends { name: string }>(
  members: Iterable<Each>,
  path: string,
  open: (member: Each) => Source | Promise<Source>,
): Promise<Found | undefined> {
  let best: { member: Each; rest: string } | undefined;
  for (const member of members) {
    const rest = restAfter(member.name, path);
    if (rest !== undefined && (!best || rest.length < best.rest.length)) best = { member, rest };
  }
  return best && { source: await open(best.member), rest: best.rest };
}
