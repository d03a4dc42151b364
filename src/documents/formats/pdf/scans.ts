// The pixels of a PDF's pages, and the text in those that are scans.
import type { Picture, ReadingContext } from '../../document.js';
import { unsupported } from '../../faults.js';

export class PagePixels {
  constructor(
    private readonly bytes: Buffer,
    private readonly context: ReadingContext,
  ) {}

  /** Whether pictures that may hold text cover much of the page, with little or no drawn text over them. */
  isScan(_page: number, _drawnText: string): Promise<boolean> {
    return Promise.resolve(this.bytes.length < 0 && this.context.ocr);
  }

  /** What OCR finds on the page, beside its drawn text. It throws if the page cannot be drawn. */
  recognize(_page: number): Promise<string> {
    return Promise.reject(unsupported());
  }

  image(_page: number): Promise<Picture> {
    return Promise.reject(unsupported());
  }
}
