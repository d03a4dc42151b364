import type { Frame } from '../../browser/frame.js';
import type * as CaptureScript from '../../page/capture.script.js';
import { extractFrom } from '../shared/browser-scripts.js';

const BYTE_ORDER_MARK = '\ufeff';
/** Browsers look for a declaration in the first 1024 bytes, and take the first. */
const DECLARATION = /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)[^>]*>/i;

/** A document's source as it goes into a file, which is UTF-8 whatever the page was sent in. */
export async function sourceToSave(frame: Frame): Promise<{ source: string; note?: string }> {
  const html = await extractFrom(frame)('source');
  const { isHtml, outsideFiles } = await frame.script<typeof CaptureScript>('capture')('sourceFacts');
  const declared = DECLARATION.exec(Buffer.from(html.slice(0, 1024)).toString('latin1', 0, 1024))?.[1];
  // The mark overrules a declaration, so the source itself stays as it is.
  const needsMark = isHtml && /\P{ASCII}/u.test(html) && declared?.toLowerCase() !== 'utf-8';
  const note = `The page's style sheets, images and frames (${outsideFiles}) are not in the file.`;
  return { source: needsMark ? BYTE_ORDER_MARK + html : html, note: outsideFiles > 0 ? note : undefined };
}
