import * as z from 'zod';
import { Body } from '../flows/body.js';
import { type Header, valuesOf } from '../flows/headers.js';

/** Browsers leave out, or set to null, much that HAR requires. Only what a flow cannot do without is required here. */
export function orElse<T>(schema: z.ZodType<T>, fallback: T): z.ZodType<T> {
  return schema.nullish().transform((value) => value ?? fallback);
}

export const text = orElse(z.string(), '');
export const amount = orElse(z.number(), 0).transform((value) => Math.max(value, 0));
/** Some tools write a number or a parsed object where HAR has text. */
const anyAsText = orElse(
  z.unknown().transform((value) => (typeof value === 'string' ? value : JSON.stringify(value))),
  '',
);
export const namedValues = orElse(z.array(z.object({ name: z.string(), value: anyAsText })), []);

export const contentSchema = z.object({
  text,
  size: amount,
  compression: z.number().catch(0),
  mimeType: text,
  params: orElse(z.array(z.object({ name: text, value: anyAsText })), []),
  encoding: text,
  _encoding: text,
  _undecoded: z.boolean().optional(),
});

type Content = z.infer<typeof contentSchema> | null | undefined;

const EMPTY = Buffer.alloc(0);
/** `size` also counts a byte-order mark, which the text has lost. */
const SIZE_SLACK = 4;

/** A body that we wrote, with the exact number of its missing bytes. */
export function ownBody(content: Content, declaredSize: number, missing: number): Body {
  if (!content?.text) return Body.of(EMPTY, 'wire', declaredSize);
  return Body.of(bytesOf(content), content._undecoded ? 'wire' : isBase64(content) ? 'decoded' : 'utf8', missing);
}

/** Browsers cut long bodies and say so only by `size`. */
export function foreignResponseBody(content: Content): Body {
  if (!content?.text) return Body.of(EMPTY, 'wire', content?.size);
  const { text, size, mimeType, compression } = content;
  if (size === text.length && isBinaryAsText(text)) return Body.of(Buffer.from(text, 'latin1'), 'decoded');
  const bytes = bytesOf(content);
  // Some tools count the characters of the base64 in `size`, and UTF-16 shrinks when it is written as UTF-8.
  const wholeSize = Math.max(bytes.length, text.length * (/utf-?16/i.test(mimeType) ? 2 : 1)) + SIZE_SLACK;
  // mitmproxy gives the size as sent, which compression can have made larger.
  const cut = size + Math.min(compression, 0) > wholeSize;
  return Body.of(bytes, isBase64(content) ? 'decoded' : 'utf8', cut ? size - bytes.length : 0);
}

/**
 * HAR has only text for a request's body, so its bytes are recovered by finding the decoding that has the length that
 * was sent. If none has, the body is kept for reading and marked `inexact`.
 */
export function foreignRequestBody(
  content: Content,
  headers: Header[],
  bodySize: number,
): { body: Body; inexact?: true } {
  const sent = valuesOf(headers, 'content-length').find((value) => /^\s*\d+\s*$/.test(value));
  const length = sent === undefined ? bodySize || undefined : Number(sent);
  const readings = content ? readingsOf(content) : [];
  const [plain] = readings;
  if (!content || !plain) {
    const hadOne = Boolean(content?.params.length) || valuesOf(headers, 'transfer-encoding').length > 0;
    return { body: Body.of(EMPTY, 'wire', length), inexact: (length === undefined && hadOne) || undefined };
  }
  const shown = Body.of(plain, isBase64(content) ? 'decoded' : 'utf8');
  // `bodySize` is often counted from the text, so it cannot vouch for text that looks damaged.
  const damaged = content.text.includes('\ufffd') || isBinaryAsText(content.text);
  const exact = readings.find(
    (bytes) => bytes.length === length && (sent !== undefined || bytes !== plain || !damaged),
  );
  if (exact && (sent !== undefined || exact !== plain)) return { body: Body.of(exact) };
  return { body: shown, inexact: (length === undefined ? damaged : !exact) || undefined };
}

/** The bytes that a request's text or fields may stand for, the likeliest first. */
function readingsOf(content: NonNullable<Content>): Buffer[] {
  const { text, params, mimeType } = content;
  if (text) return [bytesOf(content), ...(isBase64(content) || !isLatin1(text) ? [] : [Buffer.from(text, 'latin1')])];
  if (params.length === 0 || !/x-www-form-urlencoded/i.test(mimeType)) return [];
  const joined = (escape: (part: string) => string): string =>
    params.map(({ name, value }) => `${escape(name.toWellFormed())}=${escape(value.toWellFormed())}`).join('&');
  const asForm = new URLSearchParams(params.map(({ name, value }): [string, string] => [name, value])).toString();
  // Some tools list the fields still percent-encoded.
  return [asForm, joined(encodeURIComponent), joined(String)].map((form) => Buffer.from(form));
}

function isBase64({ encoding, _encoding }: NonNullable<Content>): boolean {
  return encoding === 'base64' || _encoding === 'base64';
}

function bytesOf(content: NonNullable<Content>): Buffer {
  return Buffer.from(content.text, isBase64(content) ? 'base64' : 'utf8');
}

function isLatin1(text: string): boolean {
  return !/[\u0100-\uffff]/.test(text);
}

/** Whether a text is binary data written as one character per byte, some of which UTF-8 would change. */
function isBinaryAsText(text: string): boolean {
  return /[\x80-\xff]/.test(text) && /[^\t-\r -~\xa0-\xff]/.test(text) && isLatin1(text);
}
