import { cutPoint } from '../common/text.js';

const BLOCK_CHARS = 64 * 1024;
/** No secret is longer than this. */
export const SEAM_CHARS: number = 8 * 1024;

/** Gives parts of a long text as it reads once it is masked, and masks only as much as each part needs. */
export class MaskedPages {
  /** Where each block that has been reached begins, in the text and in its masked form. */
  readonly #starts = [{ plain: 0, masked: 0 }];

  constructor(
    private readonly text: string,
    private readonly mask: (text: string) => string,
  ) {}

  /** The masked text from `offset`: more than `length` characters of it, unless it ends before. */
  from(offset: number, length: number): string {
    let index = this.#starts.findLastIndex(({ masked }) => masked <= offset);
    let part = '';
    for (let start; part.length <= length && (start = this.#starts[index]) && start.plain < this.text.length;) {
      const plain = this.#starts[++index]?.plain ?? seamAfter(this.text, start.plain + BLOCK_CHARS, this.mask);
      const block = this.mask(this.text.slice(start.plain, plain));
      this.#starts[index] ??= { plain, masked: start.masked + block.length };
      part += block.slice(Math.max(offset - start.masked, 0));
    }
    return part;
  }
}

/** A place at which a cut changes nothing in what is masked, so that no secret is split. */
export function seamAfter(text: string, earliest: number, mask: (text: string) => string): number {
  for (let place = earliest; place < text.length; place += SEAM_CHARS + 1) {
    const lineStart = place + text.slice(place, place + SEAM_CHARS).indexOf('\n') + 1;
    const seam = cutPoint(text, lineStart);
    const [before, after] = [text.slice(seam - SEAM_CHARS, seam), text.slice(seam, seam + SEAM_CHARS)];
    if (mask(before) + mask(after) === mask(before + after)) return seam;
  }
  return text.length;
}
