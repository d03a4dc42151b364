import type { Frame } from '../../browser/frame.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import type * as CaptureScript from '../../page/capture.script.js';
import { extractFrom } from '../shared/browser-scripts.js';

const BYTE_ORDER_MARK = '\ufeff';
/** Browsers look for a declaration in the first 1024 bytes, and take the first. */
const DECLARATION = /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)[^>]*>/i;

export interface Source {
  source: string;
  /** What the source lacks. */
  note?: string;
}

export async function readSource(frame: Frame): Promise<Source & ReturnType<typeof CaptureScript.sourceFacts>> {
  await discoverClosedRoots(frame);
  const source = await extractFrom(frame)('source');
  const facts = await frame.script<typeof CaptureScript>('capture')('sourceFacts');
  const note = `The content of shadow roots (${facts.shadowRoots}) is not in the source. The page's outline and text have it.`;
  return { source, note: facts.shadowRoots > 0 ? note : undefined, ...facts };
}

/** A document's source as it goes into a file, which is UTF-8 whatever the page was sent in. */
export async function sourceToSave(frame: Frame): Promise<Source> {
  const { source: html, note, isHtml, outsideFiles } = await readSource(frame);
  const declared = DECLARATION.exec(Buffer.from(html.slice(0, 1024)).toString('latin1', 0, 1024))?.[1];
  // A byte order mark overrules a charset declaration, so the source itself can stay as it is.
  const needsMark = isHtml && /\P{ASCII}/u.test(html) && declared?.toLowerCase() !== 'utf-8';
  const outside =
    outsideFiles > 0 && `The page's style sheets, images and frames (${outsideFiles}) are not in the file.`;
  return {
    source: needsMark ? BYTE_ORDER_MARK + html : html,
    note: [note, outside].filter(Boolean).join(' ') || undefined,
  };
}
