/** How much of a file's start tells its type. */
export const HEAD_BYTES = 16 * 1024;

/** PDF readers allow some rubbish before the header, but a text that only mentions one is no PDF. */
export function startsAsPdf(head: Buffer, name: string): boolean {
  return (/\.pdf$/i.test(name) ? /%PDF-\d/ : /^(\xef\xbb\xbf)?\s*%PDF-\d/).test(head.toString('latin1', 0, 1024));
}
