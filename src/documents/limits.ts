// docs/documents.md states each of the limits in this file.
export const MEGABYTE: number = 1024 * 1024;

/** The most that is held in memory of one file or one unpacked member. */
export const LARGEST_WHOLE_BYTES = 200 * MEGABYTE;
/** How far the parser may make the process grow, with its WebAssembly memory and buffers. */
export const MOST_GROWTH_BYTES = 512 * MEGABYTE;
/** How many files may lie inside one another. */
export const MOST_NESTING = 8;
/** Where the text of one reading stops. */
export const MOST_TEXT_CHARS = 64 * MEGABYTE;
/** How long the parser may go without giving more text. */
export const PATIENCE_MS = 30_000;
/** How long the parser may go without giving more text while it reads a scan by OCR. */
export const OCR_PATIENCE_MS = 120_000;
/** How long a reading is kept for those who read on. */
export const KEPT_MS = 10 * 60_000;

export function megabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MB`;
}
