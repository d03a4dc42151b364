// What all archives share: how their members are named and listed.
import { basename, dirname } from 'node:path/posix';
import { type Member, memberLine, MemberNames } from '../../members.js';
import { type Origin, type Source, sourceOfBytes } from '../../source.js';

export interface Item {
  /** The path as the container stores it. */
  path: string;
  isFolder?: boolean;
}

export type Named<Each> = Each & { name: string };

export const NO_FILES = '[The archive holds no files]\n';

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ');
}

/** The name that a path gets if no other member has it. */
function plainName(path: string): string {
  return new MemberNames().add(path);
}

/** Names the members of one archive. A folder is a member only if it is empty, since the paths show the others. */
export class Catalogue<Each extends Item> {
  readonly #names = new MemberNames();
  readonly #files = new Set<string>();
  readonly #parents = new Set<string>();
  readonly #folders = new Map<string, Each>();

  /** Gives a file its name at once. A folder waits for `emptyFolders`. */
  add(item: Each): Named<Each> | undefined {
    const wanted = plainName(item.path);
    const isBelowFile = this.#addParents(wanted);
    if (item.isFolder) {
      if (/[^./\\]/.test(item.path)) this.#folders.set(wanted, item);
      return undefined;
    }
    // A member below a name that is also a file is renamed, or its path would lead into that file.
    const name = this.#names.add(isBelowFile ? wanted.replaceAll('/', '_') : wanted);
    this.#files.add(name);
    return Object.assign(item, { name });
  }

  *emptyFolders(): Generator<Named<Each>> {
    for (const [wanted, item] of this.#folders)
      if (!this.#parents.has(wanted)) yield { ...item, name: this.#names.add(wanted) };
  }

  /** Tells whether one of the folders above `name` is also a file. */
  #addParents(name: string): boolean {
    let isBelowFile = false;
    for (let parent = dirname(name); parent !== '.'; parent = dirname(parent)) {
      this.#parents.add(parent);
      isBelowFile ||= this.#files.has(parent);
    }
    return isBelowFile;
  }
}

export function membersOf<Each extends Item>(items: Each[]): Named<Each>[] {
  const catalogue = new Catalogue<Each>();
  return [...items.flatMap((item) => catalogue.add(item) ?? []), ...catalogue.emptyFolders()];
}

type Facts = Omit<Member, 'name'>;

export function lineOf<Each extends Named<Item>>(member: Each, factsOf: (member: Each) => Facts): string {
  return memberLine({ name: member.name, ...(member.isFolder ? { facts: ['empty folder'] } : factsOf(member)) });
}

export function* listing<Each extends Named<Item>>(
  members: Each[],
  factsOf: (member: Each) => Facts,
): Generator<string> {
  if (members.length === 0) yield NO_FILES;
  for (const member of members) yield lineOf(member, factsOf);
}

export function originOf({ name }: Member): Origin {
  return { name: basename(name) };
}

export function emptyFolder(): Source {
  return sourceOfBytes(Buffer.from('[Empty folder]\n'), { name: 'folder' });
}

/** A link is never followed, and its target must not pass for the content of a file. */
export function linkTo(target: string): Source {
  return sourceOfBytes(Buffer.from(`[Link to ${oneLine(target)}]\n`), { name: 'link' });
}
