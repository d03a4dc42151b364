import { seamAfter, SEAM_CHARS } from '../masked-pages.js';
import type { Part } from '../parts.js';

const PART_CHARS = 950_000;

export type Location = Pick<Part, 'member' | 'page' | 'sheet'>;

/** Makes masked parts of the text of one page, or of a member that has no pages, as it arrives. */
export class PartCutter {
  /** How much has been added, before it was masked. */
  length = 0;
  #held = '';

  constructor(
    private readonly location: Location,
    private readonly mask: (text: string) => string,
  ) {}

  *add(text: string): Generator<Part> {
    this.length += text.length;
    this.#held += text;
    while (this.#held.length > PART_CHARS + 4 * SEAM_CHARS) {
      const held = this.#held;
      const breaks = ['\n', ' '].map((sign) => held.lastIndexOf(sign, PART_CHARS));
      const seam = seamAfter(held, breaks.find((place) => place > PART_CHARS / 2) ?? PART_CHARS, this.mask);
      // A secret may go on in the text that is still to come.
      if (seam > held.length - SEAM_CHARS) return;
      this.#held = held.slice(seam);
      yield this.#part(held.slice(0, seam));
    }
  }

  *end(): Generator<Part> {
    if (this.#held) yield this.#part(this.#held);
    this.#held = '';
  }

  #part(text: string): Part {
    return { kind: 'text', ...this.location, text: this.mask(text) };
  }
}
