// The texts that a message on a page may have been before the site formatted it. A signature decides among them.
import { isUtf8 } from 'node:buffer';
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import { EDGE } from '../common/flowed-text.js';
import { type Cleartext, cleartextOf } from './clear-signed.js';
import { laidOut, LAYOUTS } from './layout.js';

export interface Reading extends Cleartext {
  /** The text as it is signed. */
  bytes: Buffer;
  /** Its white space is not that which the page shows. */
  respaced: boolean;
}

type Repair = (text: string) => string;

/** None of these changes a character that can be seen. */
const REPAIRS: Repair[] = [
  (text) => text.replaceAll('\u00a0', ' ').replace(/[\u00ad\u200b\u2060\ufeff]/g, ''),
  withoutIndent,
  // A `<br>` in preformatted text doubles each line break.
  (text) => (/^.*\n\nHash:/.test(text) ? text.replaceAll('\n\n', '\n') : text),
];
/** The gap after a paragraph does not tell whether the text ended in a blank line. */
const withoutLastGap: Repair = (text) => text.replace(/\n\n$/, '\n');

/** The reading as it is shown comes first. `charset` is that of the page or file. */
export function* readingsOf(head: string, charset?: string): Generator<Reading> {
  const seen = new Set<string>();
  const repairs = head.includes(EDGE.paragraph) ? [...REPAIRS, withoutLastGap] : REPAIRS;
  for (const layout of LAYOUTS) {
    for (const variant of variantsOf(laidOut(`\n${head}`, layout).replace(/^\n+/, ''), repairs)) {
      if (seen.has(variant)) continue;
      const cleartext = cleartextOf(variant);
      const respaced = seen.size > 0 || cleartext.lacksBlankLine;
      seen.add(variant);
      const signed = cleartext.text.replaceAll('\n', '\r\n');
      yield { ...cleartext, bytes: Buffer.from(signed), respaced };
      const bytes = charset && /\P{ASCII}/u.test(signed) ? encoded(signed, charset) : undefined;
      // A browser takes UTF-8 that names no charset for a legacy one, and then shows other letters than were signed.
      if (bytes)
        yield {
          ...cleartext,
          ...(isUtf8(bytes) && { text: bytes.toString().replaceAll('\r\n', '\n') }),
          bytes,
          respaced,
        };
    }
  }
}

/** Undoes what blog software does to quotes, hyphens and dots. */
export function withPlainPunctuation(text: string): string {
  return text
    .replace(/[‘’′]/g, "'")
    .replace(/[“”″]/g, '"')
    .replaceAll('…', '...')
    .replace(/(?<=^|[\s\ufdd0-\ufdd4])[–—](?=[\s\ufdd0])/g, (dash) => (dash === '–' ? '-' : '--'))
    .replaceAll('–', '--')
    .replaceAll('—', '---');
}

function* variantsOf(text: string, [repair, ...others]: Repair[]): Generator<string> {
  yield* repair ? variantsOf(text, others) : [text];
  const repaired = repair?.(text) ?? text;
  if (repaired !== text) yield* variantsOf(repaired, others);
}

/** Takes what stands before the BEGIN line off every line. */
function withoutIndent(text: string): string {
  const [indent = ''] = /^[ \t>]*/.exec(text) ?? [];
  const unindented = (line: string): string =>
    line.startsWith(indent) ? line.slice(indent.length) : line.trimEnd() === indent.trimEnd() ? '' : line;
  return indent ? text.split('\n').map(unindented).join('\n') : text;
}

/** Undefined unless the charset is a legacy one that has all the letters. */
function encoded(text: string, charset: string): Buffer | undefined {
  for (const createEncoder of [createSinglebyteEncoder, createMultibyteEncoder]) {
    try {
      return Buffer.from(createEncoder(charset.toLowerCase())(text));
    } catch {
      // Each kind of encoder throws for the charsets of the other.
    }
  }
  return undefined;
}
