// Gives the stored text as the agent may see it now. A secret may have become known since it was stored.
import type { Database } from 'node-sqlite3-wasm';
import type { Mask } from '../../policy/redactor.js';
import { acrossSeam } from './chunks.js';
import { Passage, type Span } from './locate.js';
import type { Term } from './query.js';
import type { Chunk } from './schema.js';

/** How much of its neighbours is masked with a chunk, so that a secret which the cut has split is found. */
const MARGIN_CHARS = 1024;
const MOST_KEPT = 64;
/** A title has no neighbours, and is no chunk's neighbour. */
const WITH_MARGINS = `SELECT own.*, coalesce(substr(last.text, -${MARGIN_CHARS}), '') AS before,
  coalesce(substr(next.text, 1, ${MARGIN_CHARS}), '') AS after FROM chunks own
  LEFT JOIN chunks last ON last.id = own.id - 1 AND last.part IS NOT NULL
  LEFT JOIN chunks next ON next.id = own.id + 1 AND own.part IS NOT NULL WHERE own.id = ?`;

export interface Match extends Span {
  /** The text that the span lies in, which begins with the chunk. */
  text: string;
}

export class ShownChunk {
  #alone: Passage | undefined;
  #withNext: Passage[] | undefined;

  constructor(
    readonly place: Omit<Chunk, 'text'>,
    readonly text: string,
    /** Whether the index knows words of it, or of the margins, that are masked now. */
    readonly hidesSomething: boolean,
    private readonly next: () => ShownChunk | undefined,
  ) {}

  /** The matches inside it or, if there are none, those that begin in it and end in the next chunk. */
  matchesOf(term: Term): Match[] {
    const inside = this.#matchesIn((this.#alone ??= new Passage(this.text)), term);
    if (inside.length > 0) return inside;
    for (const passage of (this.#withNext ??= this.#joinedToNext())) {
      const across = this.#matchesIn(passage, term);
      if (across.length > 0) return across;
    }
    return [];
  }

  #matchesIn(passage: Passage, term: Term): Match[] {
    const spans = passage.spansOf(term).filter(({ start }) => start < this.text.length);
    return spans.map((span) => ({ ...span, text: passage.text }));
  }

  #joinedToNext(): Passage[] {
    const next = this.next();
    if (next?.place.sheet !== this.place.sheet) return [];
    return acrossSeam(this.text, next.text, next.place.page !== this.place.page).map((text) => new Passage(text));
  }
}

export class StoredText {
  readonly #kept = new Map<number, ShownChunk | undefined>();

  constructor(
    private readonly database: Database,
    private readonly mask: Mask,
  ) {}

  chunk(id: number): ShownChunk | undefined {
    if (this.#kept.size > MOST_KEPT) this.#kept.clear();
    if (!this.#kept.has(id)) this.#kept.set(id, this.#load(id));
    return this.#kept.get(id);
  }

  pageOf(id: number): number | undefined {
    return (this.database.get('SELECT page FROM chunks WHERE id = ?', id)?.page ?? undefined) as number | undefined;
  }

  #load(id: number): ShownChunk | undefined {
    const row = this.database.get(WITH_MARGINS, id) as (Chunk & Record<'before' | 'after', string>) | null;
    if (!row) return undefined;
    const { text, before, after, ...place } = row;
    const stored = (before + text + after).toWellFormed();
    const masked = this.mask(stored);
    const next = (): ShownChunk | undefined => (after ? this.chunk(id + 1) : undefined);
    if (masked === stored) return new ShownChunk(place, text, false, next);
    const start = sharedLength(masked, this.mask(before), (index) => index);
    const end = masked.length - sharedLength(masked, this.mask(after), (index) => -index - 1);
    return new ShownChunk(place, masked.slice(start, end), true, next);
  }
}

/** How many characters two texts share at the start or at the end, by the place that `at` gives to each count. */
function sharedLength(one: string, other: string, at: (count: number) => number): number {
  let count = 0;
  while (count < other.length && one.at(at(count)) === other.at(at(count))) count++;
  return count;
}
