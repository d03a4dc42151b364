// The pixels of a PDF's pages, and the text in those that are scans.
import type { Picture, ReadingContext } from '../../document.js';
import type { Area, PageObject, Pdfium } from '../pictures/pdfium.js';
import { checkPixelCount, scaled, type Size } from '../pictures/raster.js';

/** A logo covers less of a page than this. */
const LEAST_COVER = 0.2;
/** A stamp has fewer characters than this. */
const MOST_CHARS_OF_A_STAMP = 300;
/** Headers and Bates numbers lie within this share of each edge. */
const MARGIN = 0.1;
/** A page with no text and this many shapes may have letters that are drawn as outlines. */
const LEAST_OUTLINES = 20;
const LEAST_PIXELS_PER_POINT = 200 / 72;
const MANY_PIXELS = 30_000_000;

export class PagePixels {
  #pdfium: Promise<Pdfium> | undefined;
  /** The pages whose drawn text lies on a scan. That text is hidden from OCR, so that what it covers can be read. */
  readonly #stamped = new Set<number>();

  constructor(
    private readonly bytes: Buffer,
    private readonly context: ReadingContext,
  ) {}

  /** Whether pictures that may hold text cover much of the page, with little or no drawn text over them. */
  async isScan(page: number, drawnText: string): Promise<boolean> {
    const pdfium = await this.#open();
    return pdfium.withPage(page, ({ width, height }) => {
      const objects = pdfium.objects();
      const pictures = objects.filter(({ kind }) => kind === 'picture');
      if (!drawnText.trim()) return pictures.length > 0 || objects.length >= LEAST_OUTLINES;
      // A picture of a few pixels that is stretched over the page is a tint.
      const detailed = pictures.filter((picture) => pixelsIn(pdfium.pixelSize(picture)) >= 256);
      if (detailed.reduce((sum, picture) => sum + areaOf(picture), 0) < LEAST_COVER * width * height) return false;
      if (objects.some((object) => object.kind === 'text' && pdfium.isInvisibleText(object))) return false;
      if (pdfium.charactersIn(middleOf(detailed)) > MOST_CHARS_OF_A_STAMP) return false;
      this.#stamped.add(page);
      return true;
    });
  }

  /** What OCR finds on the page, beside its drawn text. It throws if the page cannot be drawn. */
  async recognize(page: number): Promise<string> {
    const [pdfium, { fitOcr, recognize }] = await Promise.all([this.#open(), import('../pictures/ocr.js')]);
    this.context.beginOcr();
    const raster = pdfium.withPage(page, (size) => {
      const objects = pdfium.objects();
      const pictures = checkedPictures(pdfium, objects);
      const isStamp = (object: PageObject): boolean =>
        object.kind === 'text' || (object.kind === 'shape' && pdfium.isSeeThrough(object));
      if (this.#stamped.has(page)) for (const stamp of objects.filter(isStamp)) pdfium.hide(stamp);
      const sharpness = pictures.reduce((most, picture) => Math.max(most, sharpnessOf(pdfium, picture, size)), 0);
      const wanted = scaled(size, Math.max(sharpness, LEAST_PIXELS_PER_POINT));
      return pdfium.draw(fitOcr(wanted, this.context), { withAnnotations: true });
    });
    return recognize(raster, this.context);
  }

  async image(page: number): Promise<Picture> {
    const [pdfium, { PREVIEW_SIDE, previewOf }] = await Promise.all([this.#open(), import('../pictures/preview.js')]);
    return pdfium.withPage(page, (size) => {
      checkedPictures(pdfium, pdfium.objects());
      const fitted = scaled(size, PREVIEW_SIDE / Math.max(size.width, size.height));
      return previewOf(pdfium.draw(fitted, { withAnnotations: true }));
    });
  }

  #open(): Promise<Pdfium> {
    const { bytes, context } = this;
    return (this.#pdfium ??= import('../pictures/pdfium.js').then(({ Pdfium }) =>
      Pdfium.open(bytes, context.password),
    ));
  }
}

/** PDFium unpacks each picture whole, however small it is drawn. */
function checkedPictures(pdfium: Pdfium, objects: PageObject[]): PageObject[] {
  const pictures = objects.filter(({ kind }) => kind === 'picture');
  for (const picture of pictures) {
    const size = pdfium.pixelSize(picture);
    if (pixelsIn(size) > MANY_PIXELS) checkPixelCount(size, pdfium.bitsPerPixel(picture));
  }
  return pictures;
}

/** A picture's resolution in pixels per point, or 0 if the picture is too small to matter. */
function sharpnessOf(pdfium: Pdfium, picture: PageObject, page: Size): number {
  const area = areaOf(picture);
  return area > pixelsIn(page) / 500 ? Math.sqrt(pixelsIn(pdfium.pixelSize(picture)) / area) : 0;
}

function pixelsIn({ width, height }: Size): number {
  return width * height;
}

function areaOf({ left, bottom, right, top }: Area): number {
  return (right - left) * (top - bottom);
}

/** The area that holds all of `areas`, without its margins. */
function middleOf(areas: Area[]): Area {
  const { left, bottom, right, top } = areas.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    bottom: Math.min(a.bottom, b.bottom),
    right: Math.max(a.right, b.right),
    top: Math.max(a.top, b.top),
  }));
  const [across, down] = [(right - left) * MARGIN, (top - bottom) * MARGIN];
  return { left: left + across, bottom: bottom + down, right: right - across, top: top - down };
}
