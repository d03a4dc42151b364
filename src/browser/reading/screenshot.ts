import { ToolError } from '../../common/errors.js';
import type { PageElement } from '../frame.js';
import { isErrorPage } from '../core/error-pages.js';
import { gapsInCapture, loadLazyImages } from '../documents/whole-page.js';
import type { Page } from '../page.js';
import { missingPictureNotes } from './missing-pictures.js';
import type { Box } from '../../page/acting/viewport.js';

/** Gecko cannot make a canvas with a longer side. */
const LONGEST_SIDE = 32_767;
const MOST_PIXELS = 100_000_000;
/** Model APIs refuse or shrink larger images. */
const LONGEST_INLINE_SIDE = 1990;
const MOST_INLINE_BASE64 = 1_000_000;

export interface Screenshot {
  png: Buffer;
  width: number;
  height: number;
  image: { data: string; mimeType: 'image/png' | 'image/jpeg' };
  /** How the file or the inline image differs from the area that was asked for. */
  note?: string;
}

/** Takes the viewport, the whole page or one element, at one image pixel for each CSS pixel. Only `loadImages` causes requests. */
export async function takeScreenshot(
  page: Page,
  what: { element?: PageElement; fullPage?: boolean; loadImages?: boolean } = {},
): Promise<Screenshot> {
  const frame = what.element?.frame ?? page.top;
  const isWholePage = what.fullPage && !what.element;
  if (isWholePage && what.loadImages) await loadLazyImages(frame);
  const gaps = isWholePage ? await gapsInCapture(frame) : [];
  const asked = await frame.call('areaOf', what.element, what.fullPage ?? false);
  if (asked.width < 1 || asked.height < 1)
    throw new ToolError('element_hidden', 'The element has no size, so there is nothing to show.');
  const paint = (area: Box, scale: number, type: string): Promise<string> =>
    page.race(page.browser.chrome('paint', frame.id, area, scale, type));

  const width = Math.min(Math.ceil(asked.width), LONGEST_SIDE);
  const height = Math.min(Math.ceil(asked.height), LONGEST_SIDE, Math.floor(MOST_PIXELS / width));
  const area = { x: Math.floor(asked.x), y: Math.floor(asked.y), width, height };
  const [, missing, data] = await Promise.all([
    checkShownDocuments(page),
    missingPictureNotes(frame, area),
    paint(area, 1, 'image/png'),
  ]);
  const notes =
    width < asked.width || height < asked.height
      ? [`The file shows the first ${width}x${height} px of ${Math.ceil(asked.width)}x${Math.ceil(asked.height)}.`]
      : [];
  notes.push(...missing, ...gaps);

  let image: Screenshot['image'] = { data, mimeType: 'image/png' };
  if (Math.max(width, height) > LONGEST_INLINE_SIDE || data.length > MOST_INLINE_BASE64) {
    // A long page scaled to fit would be unreadable, so it is cropped, and scaled only for width or weight.
    for (let scale = Math.min(1, LONGEST_INLINE_SIDE / width); ; scale *= 0.75) {
      const top = {
        ...area,
        height: Math.min(height, Math.floor(LONGEST_INLINE_SIDE / Math.min(1, LONGEST_INLINE_SIDE / width))),
      };
      image = { data: await paint(top, scale, 'image/jpeg'), mimeType: 'image/jpeg' };
      if (image.data.length > MOST_INLINE_BASE64) continue;
      if (top.height < height) notes.push(`The inline image is cropped to the top ${top.height} px.`);
      if (scale < 1) notes.push(`The inline image is scaled by ${scale.toFixed(2)}.`);
      break;
    }
  }
  await checkShownDocuments(page);
  return { png: Buffer.from(data, 'base64'), width, height, image, note: notes.join(' ') || undefined };
}

/** A capture shows every frame of the tab, so each must be one that tools may read. Check before and after. */
export async function checkShownDocuments(page: Page): Promise<void> {
  for (const document of await page.browser.chrome('documentsIn', page.tab.id)) {
    const isWebContent = /^https?:/.test(document.uri);
    if (!isWebContent && !isErrorPage(document.uri)) await page.browser.urls.checkDocument(document);
  }
}
