import type { NotSearched } from '../../collection/search/not-searched.js';
import type { Passage } from '../../common/passage.js';
import type { Kind } from '../../identifiers/identifier.js';
import { Scanner } from '../../identifiers/scanner.js';
import { type Origin, Tally } from '../../identifiers/tally.js';
import type { ToolContext } from '../define.js';

/** What a survey says about its source, and above all what it did not look at. */
export interface Coverage {
  url?: string;
  frames_left_out?: { ref?: string; reason: string }[];
  not_searched?: NotSearched[];
  notes: (string | false | undefined)[];
}

/** The work of one call: passages go in, and their identifiers gather in `tally`. */
export class Survey {
  readonly scanner: Scanner;
  readonly tally: Tally;

  constructor({ session, wait }: ToolContext, kinds: readonly Kind[]) {
    this.scanner = new Scanner({ kinds, mask: (text) => session.redactor.text(text), signal: wait.signal });
    this.tally = new Tally(kinds);
  }

  async read(passages: Passage[], origin: Origin): Promise<void> {
    for (const passage of passages) await this.scanner.scan(passage, (sighting) => this.tally.add(sighting, origin));
  }
}
