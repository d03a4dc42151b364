// Reads a file and then each of its members, depth first. A fault that is thrown costs only the member that has it.
import type { Document, Note } from '../document.js';
import { factLines } from '../facts.js';
import { Fault, faultOf, isOutOfMemory } from '../faults.js';
import { type Listener, type Nesting, openDocument } from '../open.js';
import { gapOf } from '../parts.js';
import type { Source } from '../source.js';
import type { Job, Place } from './messages.js';
import { give, pauseIfDue, tell } from './output.js';

interface Visit {
  member: string;
  trail: number[];
  nesting: Nesting;
  /** What to call the file in a fault. Until it is unpacked, a fault is that of its container. */
  subject: string;
}

export async function walk(file: Source, { member, settings }: Job, start: Place): Promise<void> {
  /** `from` leads on from this visit to the place where the reading begins. */
  async function read(visit: Visit, from: Place, unpack: () => Source | Promise<Source>, path = ''): Promise<void> {
    const [firstMember] = from.trail;
    if (firstMember === undefined) await enter(visit, visit.trail, 'text');
    else await enter(visit, [...visit.trail, firstMember], 'members');
    const document = await openDocument(await unpack(), path, settings, listenerOf(visit), visit.nesting);
    if (firstMember === undefined) await giveText(document, from.page, visit);
    let index = 0;
    await enter(visit, [...visit.trail, firstMember ?? 0], 'members');
    for await (const each of document.members?.() ?? []) {
      const trail = [...visit.trail, index++];
      if (index <= (firstMember ?? 0) || !each) {
        await pauseIfDue();
        continue;
      }
      const name = visit.member ? `${visit.member}/${each.name}` : each.name;
      const inner = { member: name, trail, nesting: { ...visit.nesting }, subject: visit.subject };
      const rest = index - 1 === firstMember ? { ...from, trail: from.trail.slice(1) } : { trail: [], page: 1 };
      await read(inner, rest, each.open).catch((error: unknown) => passOver(error, inner));
      await enter(visit, [...visit.trail, index], 'members');
    }
  }
  await read({ member, trail: [], nesting: { depth: 0 }, subject: 'file' }, start, () => file, member);
}

async function enter({ member, subject }: Visit, trail: number[], stage: 'text' | 'members'): Promise<void> {
  await pauseIfDue();
  tell({ kind: 'entered', member, trail, stage, subject });
}

function listenerOf(visit: Visit): Listener {
  const told = new Set<string>();
  const note: Note = (detail, reason = 'cut') => {
    if (reason !== 'remark' && !told.has(detail)) tell({ kind: 'gap', member: visit.member, reason, detail });
    told.add(detail);
  };
  return {
    identified(type, bytes) {
      visit.subject = type.name;
      tell({ kind: 'identified', ...type, bytes });
    },
    note,
    beginOcr: () => tell({ kind: 'ocr' }),
  };
}

async function giveText(document: Document, firstPage: number, visit: Visit): Promise<void> {
  const { pages, sheets, feed } = document;
  tell({ kind: 'opened', pages, sheets, feed: visit.member ? undefined : feed });
  if (firstPage === 1) await give(factLines(document));
  try {
    for await (const piece of document.text(firstPage, (page) => tell({ kind: 'reached', page }))) {
      await give(piece);
      await pauseIfDue();
    }
  } catch (error) {
    // The server then starts a new parser, which goes on with the next page.
    if (pages !== undefined) throw new EndOfParser(error);
    passOver(error, visit);
  }
}

function passOver(error: unknown, { member, subject }: Visit): void {
  if (error instanceof EndOfParser) throw error;
  const fault = faultOf(error);
  if (isOutOfMemory(fault)) throw new EndOfParser(fault);
  tell({ kind: 'gap', member, ...gapOf(fault, subject) });
}

/** A fault after which this thread does not go on. */
class EndOfParser extends Fault {
  constructor(error: unknown) {
    const { code, message } = faultOf(error);
    super(code, message);
  }
}
