import { isUtf8 } from 'node:buffer';
import { unicodeBySigns } from '../support/files/unicode-signs.js';

/** Hides what must not reach the agent in one piece of text. Applying it twice gives the same as once. */
export type Mask = (text: string) => string;

const UTF8_RUN = /(?:[\t\n\r -~]|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,65536}/g;
/** The shape of our own result keys. Any other key was chosen by a page or a script. */
const OWN_KEY = /^[a-z_]+(64|256)?$/;
const KEYS_OF_REFS = new Set(['ref', 'selector', 'target', 'filled']);

/** Masks the text inside binary data, such as a password in a multipart upload, which base64 would carry past a mask. */
export function maskBytes(bytes: Buffer, mask: Mask): Buffer {
  const recode = (data: Buffer, encoding: BufferEncoding): Buffer => {
    const text = data.toString(encoding).toWellFormed();
    const masked = mask(text);
    return masked === text ? data : Buffer.from(masked, encoding);
  };
  const unicode = unicodeBySigns(bytes);
  if (unicode?.startsWith('utf-16')) {
    const inOrder = (data: Buffer): Buffer =>
      unicode === 'utf-16be' ? Buffer.from(data.subarray(0, data.length & ~1)).swap16() : data;
    const little = inOrder(bytes);
    const masked = recode(little, 'utf16le');
    if (masked !== little) return inOrder(masked);
  }
  if (isUtf8(bytes)) return recode(bytes, 'utf8');
  if (recode(bytes, 'utf8') === bytes) return recode(bytes, 'latin1');
  const maskRun = (run: string): string => recode(Buffer.from(run, 'latin1'), 'utf8').toString('latin1');
  return recode(Buffer.from(bytes.toString('latin1').replace(UTF8_RUN, maskRun), 'latin1'), 'latin1');
}

/** Everything that replies and text files are masked with: secrets, and the user's guards. */
export class Redactor {
  readonly #masks: Mask[] = [];

  add(mask: Mask): void {
    this.#masks.push(mask);
  }

  /** Masks a text. It also repairs lone surrogates, which some clients cannot encode. */
  text(text: string): string {
    return this.#masks.reduce((masked, mask) => mask(masked), text.toWellFormed());
  }

  /** Masks binary data. If there is nothing to hide, the same buffer is returned. */
  bytes(bytes: Buffer): Buffer {
    return maskBytes(bytes, (text) => this.text(text));
  }

  /** Masks each string inside a JSON-like value, so that a mask can never damage the structure. */
  value<T>(value: T): T {
    return this.#under('', value) as T;
  }

  #under(key: string, value: unknown): unknown {
    if (typeof value === 'string') return this.#string(key, value);
    if (Array.isArray(value)) return value.map((item: unknown) => this.#under(key, item));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]: [string, unknown]) => [
        OWN_KEY.test(name) ? name : this.text(name),
        name === 'code' && 'error' in value && typeof item === 'string' && OWN_KEY.test(item)
          ? item
          : this.#under(name, item),
      ]),
    );
  }

  #string(key: string, text: string): string {
    if (KEYS_OF_REFS.has(key) && /^e\d+$/.test(text)) return text;
    const bytes = key.endsWith('base64') ? Buffer.from(text, 'base64') : undefined;
    if (bytes?.toString('base64') !== text) return this.text(text);
    return this.bytes(bytes).toString('base64');
  }
}
