import type { Reader, ReadingContext } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import { wholeOf } from '../../source.js';
import type { Decoder } from './decode.js';
import { exifOf } from './exif.js';
import { frameOf, type Layout, layoutOf } from './frames.js';
import type { OtherTiffs } from './other-tiffs.js';
import { fitPreview, PREVIEW_BYTES, previewOf } from './preview.js';
import { type Fit, oriented, type Raster } from './raster.js';

const NOTES = {
  useOcr: 'Any text in the picture is not read here. browser_read_document reads it by OCR.',
  recognized: 'The text is read by OCR. OCR can misread, so check names and figures with image: true.',
  nothing: 'OCR misses handwriting, and much of the lettering in photos. Look at the picture with image: true.',
  animated: 'It is an animation, of which only the first frame is read.',
  cut: 'The file is cut or damaged, so its later pages are missing.',
  flawed: 'Part of the picture is damaged, so some of its text may be missing.',
};

/** A picture that is no higher or no wider than this is a logo or an ornament, if OCR finds no text in it. */
const LARGEST_ICON_PIXELS = 200;

type PixelsOf = (page: number, fit: Fit) => Promise<Raster>;

export const open: Reader = async (source, context) => {
  const bytes = wholeOf(source);
  const layout = layoutOf(bytes);
  const { type, frames } = layout;
  const { width, height } = frameOf(layout, 1);
  const { metadata, orientation } = await exifOf(layout.tagged, context);
  if (layout.isAnimated) context.note(NOTES.animated);
  if (layout.isCut) context.note(NOTES.cut);
  const pixelsOf = decoderOf(layout, orientation, context);
  return {
    metadata: { Size: `${width} × ${height} pixels`, ...metadata },
    pages: type === 'tiff' ? frames.length : undefined,
    async *text(firstPage, reached) {
      if (!context.ocr) {
        context.note(NOTES.useOcr);
        return;
      }
      for (let page = firstPage; page <= frames.length; page++) {
        const { remark, text } = await readPage(page, pixelsOf, context).catch((error: unknown) => {
          if (frames.length === 1 || !(error instanceof Fault)) throw error;
          context.note(`Page ${page} is not read: it ${error.message}.`, 'unreadable');
          return { remark: 'not read', text: '' };
        });
        const name = type === 'tiff' ? `Page ${page} of ${frames.length}` : 'Picture';
        yield `${page > firstPage ? '\n' : ''}[${name}: ${remark}]\n${text && `${text}\n`}`;
        if (type === 'tiff') reached(page + 1);
      }
    },
    async image(page) {
      // The file is decoded first to keep a broken one from the client, which may refuse the whole conversation over
      // it.
      const raster = await pixelsOf(page, fitPreview);
      const isSmall = bytes.length < PREVIEW_BYTES && raster.width === width && raster.height === height;
      const isPlain = (type === 'png' || type === 'jpeg') && orientation <= 1 && !layout.isAnimated;
      return isSmall && isPlain ? { mimeType: `image/${type}`, bytes } : previewOf(raster);
    },
  };
};

function decoderOf(layout: Layout, orientation: number, { note }: ReadingContext): PixelsOf {
  let decoder: Decoder | undefined;
  let otherTiffs: OtherTiffs | undefined;
  return async (page, fit) => {
    decoder ??= await (await import('./decode.js')).Decoder.of(layout.still);
    const { directory, ...size } = frameOf(layout, page);
    if (directory) decoder.setHeader(directory.header);
    const decoded = decoder.decode(fit, size);
    if (decoded?.isFlawed) note(NOTES.flawed);
    // Leptonica has already turned each page of a TIFF by its own tag.
    if (decoded) return directory ? decoded.raster : oriented(decoded.raster, orientation);
    if (!directory) throw damaged();
    otherTiffs ??= new (await import('./other-tiffs.js')).OtherTiffs(layout.still);
    return otherTiffs.decode(directory.index, size, fit);
  };
}

async function readPage(
  page: number,
  pixelsOf: PixelsOf,
  context: ReadingContext,
): Promise<{ remark: string; text: string }> {
  const { fitOcr, recognize } = await import('./ocr.js');
  context.beginOcr();
  const raster = await pixelsOf(page, (size) => fitOcr(size, context));
  const text = await recognize(raster, context);
  const mayHideText = !text && Math.min(raster.width, raster.height) > LARGEST_ICON_PIXELS;
  context.note(text ? NOTES.recognized : NOTES.nothing, mayHideText ? 'unreadable' : 'remark');
  return { remark: text ? 'read by OCR' : 'OCR found no text', text };
}
