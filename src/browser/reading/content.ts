// A frame's text, Markdown and links, with those of the frames inside it. Call `discoverClosedRoots` first.
import { mark } from '../../common/marks.js';
import type * as ExtractScript from '../../page/extract.script.js';
import type * as ReadableScript from '../../page/readable.script.js';
import type { Frame, PageElement } from '../frame.js';
import { type FrameReading, type FramesLeftOut, listWithFrames, readFrames } from './frames.js';

/** Reads a frame's text. With `maxChars`, it may stop soon after that many characters. */
export async function readText(
  frame: Frame,
  root?: PageElement,
  maxChars?: number,
): Promise<{ text: string; complete: boolean }> {
  const own = await frame.call('textStart', root, maxChars);
  if (!own.complete) return own;
  const read = async (inner: Frame, unseen: boolean): Promise<string> =>
    (await inner.call('textStart', undefined, maxChars, unseen)).text;
  const text = withFrames(frame, own.text, await readFrames(frame, root, read));
  return { text: text.slice(0, maxChars), complete: text.length < (maxChars ?? Infinity) };
}

export type Readable = Omit<ReadableScript.MainText, 'hasOwnText' | 'isVeiled'> & { note?: string };

const VEILED = 'The page hides its content until a script shows it, so that text is marked as unseen.';

/** The frames beside a text are mostly adverts and players, so they are read only where the page says little itself. */
export async function readMarkdown(frame: Frame, wholeReader = 'browser_extract_text'): Promise<Readable> {
  const mainTextOf = (each: Frame): Promise<ReadableScript.MainText> =>
    each.script<typeof ReadableScript>('readable')('mainText');
  const { hasOwnText, isVeiled, ...own } = await mainTextOf(frame);
  const losses = own.left_out_percent
    ? [`${own.left_out_percent}% of the page's text, such as comments or side notes`]
    : [];
  let { markdown } = own;
  if (hasOwnText) {
    const { length } = (await frame.call('attachShownFrames', undefined)).filter(({ unseen }) => !unseen);
    if (length > 0) losses.push(length === 1 ? '1 frame' : `${length} frames`);
  } else {
    const read = async (inner: Frame, unseen: boolean): Promise<string> => {
      if (unseen) return (await inner.call('textStart', undefined, undefined, true)).text;
      const framed = await mainTextOf(inner);
      if (framed.left_out_percent) losses.push(`${framed.left_out_percent}% of a frame's text`);
      return framed.markdown;
    };
    markdown = withFrames(frame, markdown, await readFrames(frame, undefined, read));
  }
  const whole = isVeiled ? 'browser_page_source' : wholeReader;
  const notes = [isVeiled && VEILED, losses.length > 0 && `Left out: ${losses.join('; ')}. ${whole} has all.`];
  return { ...own, markdown, note: notes.filter(Boolean).join(' ') || undefined };
}

export function readLinks(
  frame: Frame,
): Promise<{ items: (ExtractScript.Link & { frame?: string })[] } & FramesLeftOut> {
  return listWithFrames(frame, undefined, (each) => each.script<typeof ExtractScript>('extract')('links'));
}

function withFrames({ page }: Frame, own: string, readings: FrameReading<string>[]): string {
  // A hidden tab's ref would name something else in the current tab.
  const label = (ref: string): string => (page.tab.hidden ? 'frame' : `frame ${ref}`);
  const framed = readings.map((each) =>
    'reason' in each
      ? mark(`${label(each.ref)} left out, ${each.reason}`, each.name)
      : each.value && `${mark(label(each.ref), each.name)}\n${each.value}`,
  );
  return [own, ...framed].filter(Boolean).join('\n\n');
}
