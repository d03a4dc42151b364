import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

const MARKS = { efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' };
const TEXT_NAME =
  /\.(txt|text|[ct]sv|log|md|nfo|srt|sub|ini|cfg|conf|sql|json|eml|ics|vcf|x?html?|xml|rss|atom|css|js)$/i;
const OWN_DECLARATION =
  /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w:.-]+)|<meta\s[^>]*charset\s*=\s*["']?([\w:.-]+)|^@charset "([\w:.-]+)/i;
/** Control characters, but for spacing, escapes and the end mark of DOS. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/;
const SAMPLE_BYTES = 64 * 1024;

export interface DecodedText {
  text: string;
  /** Left out for UTF-8. */
  encoding?: string;
  note?: string;
}

export function knownCharset(label: string | undefined): string | undefined {
  try {
    return label === undefined ? undefined : new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The text of a file, or undefined if it is not text. `chosen` overrules all but the signs of Unicode. */
export async function decodeFile(
  bytes: Buffer,
  { name, contentType = '', chosen }: { name: string; contentType?: string; chosen?: string },
): Promise<DecodedText | undefined> {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const sent = knownCharset(/;\s*charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1]);
  const asText = (charset: string): DecodedText | undefined => {
    const decoded = decode(bytes, charset);
    return BINARY.test(decoded.text) ? undefined : decoded;
  };
  const unicode = unicodeBySigns(bytes);
  const signed = unicode === undefined ? undefined : asText(unicode);
  if (signed) return signed;
  if (chosen) return decode(bytes, chosen);

  const own = OWN_DECLARATION.exec(sample.toString('latin1', 0, 2048))
    ?.slice(1)
    .join('');
  // Servers call any file UTF-8, and a declaration that reads as ASCII is not in UTF-16.
  const declared = [sent, knownCharset(own?.replace(/^utf-16.*/i, 'utf-8'))].find((each) => each && each !== 'utf-8');
  if (declared?.startsWith('utf-16') || declared === 'iso-2022-jp') return asText(declared);
  const isNamedText = TEXT_NAME.test(name) || contentType.startsWith('text/');
  if (bytes.includes(0)) {
    // A stray NUL is common in exported tables and logs.
    const text = isNamedText && isUtf8(bytes) ? bytes.toString() : '';
    const isText = text !== '' && sample.filter((byte) => byte === 0).length <= Math.max(1, sample.length / 100);
    return isText ? { text, note: 'The text holds NUL characters.' } : undefined;
  }
  // Text in a legacy charset is hardly ever valid UTF-8, while UTF-8 is often declared wrongly.
  if (isUtf8(bytes)) return bytes.includes('\x1b$B') ? decode(bytes, 'iso-2022-jp') : { text: bytes.toString() };
  if (declared) return asText(declared);
  if (!isNamedText) return undefined;
  const guess = await guessCharset(bytes);
  const guessed = asText(guess);
  const note = `No charset that fits was declared, so ${guess} is a guess. If the text looks wrong, pass encoding.`;
  return guessed && { ...guessed, note };
}

/** The Unicode encoding that a byte order mark or the pattern of zeros shows. */
export function unicodeBySigns(bytes: Buffer): string | undefined {
  const marked = Object.entries(MARKS).find(([mark]) => bytes.toString('hex', 0, 3).startsWith(mark))?.[1];
  return marked ?? (bytes.includes(0) ? utf16ByZeros(bytes.subarray(0, SAMPLE_BYTES)) : undefined);
}

/** Even in other scripts, the digits, spaces and line ends of UTF-16 put zeros on one side only. */
function utf16ByZeros(sample: Buffer): string | undefined {
  const count = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [count(0), count(1)];
  if (sample.length % 2 === 1 || Math.max(even, odd) < Math.max(4, sample.length / 20, 10 * Math.min(even, odd)))
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function guessCharset(bytes: Buffer): Promise<string> {
  const { analyse } = await import('chardet');
  const firstHigh = bytes.findIndex((byte) => byte > 0x7f);
  const start = Math.max(0, firstHigh - 1024);
  const names = analyse(bytes.subarray(start, start + SAMPLE_BYTES)).map(({ name }) => knownCharset(name));
  return names.find((name) => name && !name.startsWith('utf-16')) ?? 'windows-1252';
}

function decode(bytes: Buffer, charset: string): DecodedText {
  const decoder = new TextDecoder(charset);
  // Streaming avoids a shortcut in some Node releases that reads windows-1252 as Latin-1.
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  const broken = text.includes('\ufffd') && !(charset === 'utf-8' && isUtf8(bytes));
  return {
    text,
    encoding: charset === 'utf-8' ? undefined : charset,
    note: broken ? `Some bytes are not valid ${charset}, and show as \ufffd.` : undefined,
  };
}
