import { MIB } from '../../support/files/text-file.js';

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
const LETTER_U = 0x75;
/** This exceeds the largest body that is kept, even if JSON escapes each byte with six characters. */
const LONGEST_STRING = 49 * MIB;
/** An entry has to fit in one string. */
const LONGEST_ENTRY = 500 * MIB;
const LONGEST_FRAME = 64 * MIB;
const LONGEST_KEY = 'entries'.length;

/**
 * Cuts the text of a HAR file into its entries as it arrives, so that the whole is never in memory or parsed at once.
 * It only follows strings and brackets. `JSON.parse` checks each entry, and the frame around them.
 */
export class HarSplitter {
  #frame = '';
  #entry: string | undefined;
  #depth = 0;
  #inString = false;
  /** How many characters of an escape are still to come, or -1 just after the backslash. */
  #escape = 0;
  #stringLength = 0;
  #skipping = false;
  #lastString = '';
  #inLog = false;
  #inEntries = false;

  /** The file with `0` in place of each entry. */
  get frame(): string {
    return this.#frame;
  }

  /** Whether the text so far ends inside a value. */
  get isOpen(): boolean {
    return this.#depth > 0;
  }

  /** The entries that this piece of the text completes. */
  push(text: string): string[] {
    const entries: string[] = [];
    let from = 0;
    const keepUpTo = (end: number): void => {
      if (!this.#skipping) this.#keep(text.slice(from, end));
      from = end;
    };
    for (let at = 0; at < text.length; at++) {
      if (this.#inString) {
        at = this.#endOfString(text, at);
        if (at === text.length || !this.#skipping) continue;
        keepUpTo(at);
        this.#skipping = false;
        continue;
      }
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.#inString = true;
        this.#stringLength = 0;
        this.#lastString = '';
      } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        const depth = ++this.#depth;
        if (depth === 2) this.#inLog = this.#lastString === 'log';
        if (depth === 3) this.#inEntries = this.#inLog && this.#lastString === 'entries' && code === OPEN_LIST;
        if (depth !== 4 || !this.#inEntries) continue;
        keepUpTo(at);
        this.#entry = '';
      } else if ((code === CLOSE_OBJECT || code === CLOSE_LIST) && this.#depth-- === 4 && this.#entry !== undefined) {
        keepUpTo(at + 1);
        entries.push(this.#entry);
        this.#entry = undefined;
        this.#frame += ' 0 ';
      }
    }
    keepUpTo(text.length);
    // The rest of a very long body, such as a video, would be dropped anyway.
    if (this.#inString && this.#escape === 0 && this.#stringLength > LONGEST_STRING) this.#skipping = true;
    return entries;
  }

  /** Where the closing quote is, or the length of the text if the string goes on. */
  #endOfString(text: string, from: number): number {
    let escape = this.#escape;
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (escape !== 0) escape = escape > 0 ? escape - 1 : code === LETTER_U ? 4 : 0;
      else if (code === BACKSLASH) escape = -1;
      else if (code === QUOTE) break;
    }
    this.#escape = escape;
    this.#inString = at === text.length;
    if (this.#depth <= 2 && this.#stringLength <= LONGEST_KEY) this.#lastString += text.slice(from, at);
    this.#stringLength += at - from;
    return at;
  }

  #keep(piece: string): void {
    if (this.#entry !== undefined) this.#entry += piece;
    // V8 keeps the whole source of a long slice in memory, so the text between entries is trimmed to its comma.
    else this.#frame += this.#inEntries && this.#depth >= 3 ? piece.trim() : piece;
    if ((this.#entry?.length ?? 0) > LONGEST_ENTRY)
      throw new Error(`one entry is larger than ${LONGEST_ENTRY / MIB} MiB`);
    if (this.#frame.length > LONGEST_FRAME)
      throw new Error(`it has more than ${LONGEST_FRAME / MIB} MiB outside log.entries`);
  }
}
