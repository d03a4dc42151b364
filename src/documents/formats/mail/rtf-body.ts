import { decompressRTF } from '@kenjiuno/decompressrtf';
import { deEncapsulateSync } from 'rtf-stream-parser';
import { decodeAs } from '../../text.js';
import { charsetOfCodePage } from './code-pages.js';
import type { BodyPart } from './letter.js';

/** Outlook's compressed RTF is either a body of its own or a wrapper around the HTML or text that was sent. */
export async function bodyOfRtf(compressed: Buffer, hasPlain: boolean): Promise<BodyPart> {
  // The library only indexes its input, and a copy as an array would be eight times as large.
  const rtf = Buffer.from(decompressRTF(compressed as unknown as number[]));
  const wrapped = /\\from(html|text)/.exec(rtf.toString('latin1', 0, 256))?.[1];
  if (hasPlain && wrapped !== 'html') return {};
  if (!wrapped) return { plain: (await import('../office/anydoc.js')).markdownByAnydoc(rtf, 'rtf') };
  const { mode, text } = deEncapsulateSync(rtf.subarray(0, rtf.lastIndexOf('}') + 1), {
    decode: (bytes, name) => decodeAs(bytes, charsetOfCodePage(Number(name.slice(2))) ?? 'utf-8').text,
    warn: () => undefined,
  });
  return mode === 'html' ? { html: text.toString() } : { plain: text.toString() };
}
