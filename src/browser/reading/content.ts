// A frame's text, Markdown and links, with those of the frames inside it. Call `discoverClosedRoots` first.
import { mark } from '../../common/marks.js';
import type * as ExtractScript from '../../page/extract.script.js';
import type * as ReadableScript from '../../page/readable.script.js';
import type { Frame, PageElement } from '../frame.js';
import { type FrameReading, type FramesLeftOut, listWithFrames, readFrames } from './frames.js';

/** May stop soon after `maxChars`. */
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

export type Readable = ReadableScript.Article & { note?: string };

/** The frames beside an article are mostly adverts and players, so they are read only where there is no article. */
export async function readMarkdown(frame: Frame, wholeReader = 'browser_extract_text'): Promise<Readable> {
  const articleIn = (each: Frame): Promise<ReadableScript.Article> =>
    each.script<typeof ReadableScript>('readable')('article');
  const own = await articleIn(frame);
  const losses = own.left_out_percent
    ? [`${own.left_out_percent}% of the page's text, such as replies or side notes`]
    : [];
  let { markdown } = own;
  if (own.is_article) {
    const { length } = (await frame.call('attachShownFrames', undefined)).filter(({ unseen }) => !unseen);
    if (length > 0) losses.push(length === 1 ? '1 frame' : `${length} frames`);
  } else {
    const read = async (inner: Frame, unseen: boolean): Promise<string> => {
      if (unseen) return (await inner.call('textStart', undefined, undefined, true)).text;
      const framed = await articleIn(inner);
      if (framed.left_out_percent) losses.push(`${framed.left_out_percent}% of a frame's text`);
      return framed.markdown;
    };
    markdown = withFrames(frame, markdown, await readFrames(frame, undefined, read));
  }
  const note = losses.length > 0 ? `Left out: ${losses.join('; ')}. ${wholeReader} has all.` : undefined;
  return { ...own, markdown, note };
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
