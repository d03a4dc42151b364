// Surveys the current page and all of its frames, also those that are not displayed.
import { Frame } from '../../browser/frame.js';
import { discoverClosedRoots, UNREADABLE } from '../../browser/reading/outline.js';
import { codeOf } from '../../common/errors.js';
import type { Passage } from '../../common/passage.js';
import { withoutLogin } from '../../common/text.js';
import type { Origin } from '../../identifiers/tally.js';
import type * as PassagesScript from '../../page/passages.script.js';
import type { ToolContext } from '../define.js';
import { currentPage } from '../shared/pages.js';
import type { Coverage, Survey } from './survey.js';

const MOST_CHARS = 12_000_000;

interface Framed {
  frame: Frame;
  /** A frame that is not displayed has none. */
  ref?: string;
  unseen: boolean;
}

type DocumentFacts = Omit<PassagesScript.DocumentPassages, 'passages'>;

export async function surveyPage(context: ToolContext, survey: Survey): Promise<Coverage> {
  const { frame: top } = await (await currentPage(context)).scope(undefined);
  await discoverClosedRoots(top);
  const { documents, leftOut } = await readPassages(top, { maxChars: MOST_CHARS, without: [] }, (passages, origin) =>
    survey.read(passages, origin),
  );
  const pictures = documents.reduce((sum, each) => sum + each.pictures, 0);
  return {
    url: documents[0]?.url,
    frames_left_out: leftOut.length > 0 ? leftOut : undefined,
    notes: [
      pictures > 0 && `Pictures (${pictures}) were not read, and may show a QR code or an address.`,
      documents.some(({ isCut }) => isCut) && 'Only the first 12 million characters of the page were read.',
      documents.some(({ isLoading }) => isLoading) && 'The page is still loading, so more may come.',
    ],
  };
}

/** Hands the passages of `top`, and then those of each frame in it, to `take`. The closed shadow roots of `top` must be known. */
export async function readPassages(
  top: Frame,
  wanted: PassagesScript.Wanted,
  take: (passages: Passage[], origin: Origin) => Promise<void>,
): Promise<{ documents: DocumentFacts[]; leftOut: NonNullable<Coverage['frames_left_out']> }> {
  const documents: DocumentFacts[] = [];
  const leftOut: Coverage['frames_left_out'] = [];
  const waiting: Framed[] = [{ frame: top, unseen: false }];
  for (const { frame, ref, unseen } of waiting) {
    try {
      if (frame !== top) await discoverClosedRoots(frame);
      const { passages, ...facts } = await frame.script<typeof PassagesScript>('passages')('passages', wanted, unseen);
      const url = withoutLogin(facts.url).replace(/^data:[^]*/, 'data:');
      documents.push({ ...facts, url });
      await take(passages, { url, frame: frame === top ? undefined : (ref ?? 'hidden') });
      waiting.push(...(await framesIn(frame, unseen)));
    } catch (error) {
      const reason = UNREADABLE[codeOf(error) ?? ''];
      if (frame === top || reason === undefined) throw error;
      leftOut.push({ ref, reason });
    }
  }
  return { documents, leftOut };
}

async function framesIn(parent: Frame, inUnseen: boolean): Promise<Framed[]> {
  const children = parent.page.browser.tabs.childrenOf(parent.id);
  if (children.length === 0) return [];
  const { value, attached } = await parent.exchange('attachShownFrames', [undefined]);
  const shown = value.flatMap(({ ref, unseen }, index) => {
    const frame = parent.child(attached[index]);
    return frame ? { frame, ref, unseen: inUnseen || unseen } : [];
  });
  const others = children.filter((id) => shown.every(({ frame }) => frame.id !== id));
  return [...shown, ...others.map((id) => ({ frame: new Frame(parent.page, id), unseen: true }))];
}
