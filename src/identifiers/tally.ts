// Gathers sightings into a list that has each identifier once.
import type { Where } from '../common/passage.js';
import { type Identifier, type Kind, KINDS, type Sighting, type Status } from './identifier.js';

/** A page, a frame, or one page of a file. Sightings are in the same place if they have the same object. */
export interface Origin {
  url?: string;
  frame?: string;
  filename?: string;
  member?: string;
  page?: number;
  sheet?: string;
  version?: 'earlier' | 'gone';
}

/** The sightings of an identifier in one part of one place, with the context of the first. */
export interface Occurrence {
  origin: Origin;
  where: Where;
  count: number;
  context: string;
  remark?: string;
}

export interface Entry extends Identifier {
  occurrences: Occurrence[];
  isUnlabelled?: boolean;
}

/** These bound the memory. Near misses have a limit of their own, so that a flood of them leaves room for the rest. */
const MOST_OCCURRENCES = { invalid: 20_000, other: 300_000 };
/** One place gives an identifier a few occurrences, unless each of its links has another remark. */
const LOOK_BACK = 20;
const STATUSES: Status[] = ['valid', 'unchecked', 'retired', 'invalid'];

export class Tally {
  /** The sightings that there was no room for. */
  leftOut = 0;
  readonly #entries = new Map<string, Entry>();
  readonly #room: typeof MOST_OCCURRENCES;

  constructor(
    private readonly kinds: readonly Kind[],
    room = MOST_OCCURRENCES,
  ) {
    this.#room = { ...room };
  }

  add({ where, context, remark, isUnlabelled, isUncounted, ...identifier }: Sighting, origin: Origin): void {
    // Whether an address is for mail or for XMPP is settled only at the end.
    if (!this.kinds.includes(identifier.kind) && !identifier.value.includes('@')) return;
    const key = keyOf(identifier);
    const entry = this.#entries.get(key) ?? { ...identifier, isUnlabelled, occurrences: [] };
    // A key block confirms a printed fingerprint, and mixed case an Ethereum address in one case.
    if (identifier.status === 'valid') Object.assign(entry, identifier);
    entry.isUnlabelled &&= isUnlabelled;
    const known = entry.occurrences
      .slice(-LOOK_BACK)
      .find((each) => each.origin === origin && each.where === where && each.remark === remark);
    const count = isUncounted ? 0 : 1;
    if (known) known.count += count;
    else if (this.#room[identifier.status === 'invalid' ? 'invalid' : 'other']-- <= 0) this.leftOut++;
    else {
      entry.occurrences.push({ origin, where, count, context: context(), remark });
      this.#entries.set(key, entry);
    }
  }

  /** By kind and status, and then in the order in which they were found. */
  entries(): Entry[] {
    for (const [key, entry] of this.#entries) {
      const xmpp = entry.isUnlabelled && this.#entries.get(keyOf({ ...entry, kind: 'xmpp' }));
      if (!xmpp) continue;
      // The text of an `xmpp:` link has no label of its own.
      xmpp.occurrences = xmpp.occurrences.concat(entry.occurrences);
      this.#entries.delete(key);
    }
    const rank = ({ kind, status }: Entry): number => KINDS.indexOf(kind) * STATUSES.length + STATUSES.indexOf(status);
    return [...this.#entries.values()]
      .filter(({ kind }) => this.kinds.includes(kind))
      .sort((a, b) => rank(a) - rank(b));
  }
}

function keyOf({ kind, value, status }: Identifier): string {
  return `${kind} ${kind === 'ethereum' && status === 'valid' ? value.toLowerCase() : value}`;
}
