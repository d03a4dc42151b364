// Decodes a picture's file into pixels with Leptonica.
import { checkPixelCount, type Fit, type Raster, resample, type Size } from './raster.js';
import { loadTesseract, type Pix, type Tesseract } from './tesseract.js';

/** One file, copied once into Leptonica's memory. */
export class Decoder {
  private constructor(
    private readonly core: Tesseract,
    private readonly file: number,
    private readonly size: number,
    /** Room for six numbers that Leptonica gives back. */
    private readonly results: number,
  ) {}

  static async of(bytes: Uint8Array): Promise<Decoder> {
    const core = await loadTesseract();
    const file = core.allocate(bytes.length);
    core.heap().set(bytes, file);
    return new Decoder(core, file, bytes.length, core.allocate(24));
  }

  /** Overwrites the start of the copy. Leptonica reads only the page of a TIFF that its header points to. */
  setHeader(header: Uint8Array): void {
    this.core.heap().set(header, this.file);
  }

  /** Gives the pixels at the size that `fit` asks for, and says whether the decoder met damage on the way that it got past. */
  decode(fit: Fit, stored: Size): { raster: Raster; isFlawed: boolean } | undefined {
    const { core, file, size, results } = this;
    let isFlawed = false;
    core.onComplaint = (line) => {
      isFlawed ||= /^Error|premature end|corrupt|bad data/i.test(line);
    };
    checkPixelCount(stored, this.#bitsPerPixel());
    const pointer = core._pixReadMem(file, size);
    core.onComplaint = undefined;
    if (pointer === 0) return undefined;
    try {
      return { raster: rasterOf(core, core.wrapPointer(pointer, core.Pix), fit), isFlawed };
    } finally {
      core.heap().writeUInt32LE(pointer, results);
      core._pixDestroy(results);
    }
  }

  #bitsPerPixel(): number {
    const { core, results } = this;
    const places = [0, 4, 8, 12, 16, 20].map((offset) => results + offset);
    if (core._pixReadHeaderMem(this.file, this.size, ...places) !== 0) return 32;
    const [, , , bits = 8, samples] = places.map((place) => core.heap().readUInt32LE(place));
    return samples === 1 ? bits : 32;
  }
}

function rasterOf(core: Tesseract, pix: Pix, fit: Fit): Raster {
  const [width, height, depth] = [pix.get_w(), pix.get_h(), pix.get_d()];
  const words = new Uint32Array(core.heap().buffer, pix.get_data(), pix.get_wpl() * height);
  const palette = paletteOf(core, pix);
  const channels = depth === 32 || palette ? 3 : 1;
  const [stride, isOpaque, largest] = [pix.get_wpl(), !palette && pix.get_spp() !== 4, 2 ** depth - 1];
  const row = new Uint8Array(width * channels);
  const rowAt = (y: number): Uint8Array => {
    for (let x = 0; x < width; x++) {
      const word = words[y * stride + ((x * depth) >>> 5)] ?? 0;
      const value = depth === 32 ? word : (word >>> (32 - depth - ((x * depth) & 31))) & largest;
      if (channels === 1) {
        // In a 1-bit picture, a set bit is black.
        row[x] = depth === 1 ? 255 - value * 255 : (value * 255) / largest;
        continue;
      }
      const rgba = palette ? (palette[value] ?? 0) : value;
      const opacity = isOpaque ? 1 : (rgba & 255) / 255;
      for (let colour = 0; colour < 3; colour++)
        row[x * 3 + colour] = 255 - (255 - ((rgba >>> (24 - 8 * colour)) & 255)) * opacity;
    }
    return row;
  };
  // A fax has half the resolution down as across, so it is stretched to its true shape.
  const stretch = pix.get_xres() / pix.get_yres();
  const shown = { width, height: stretch > 1.5 && stretch < 2.5 ? Math.round(height * stretch) : height };
  return resample({ width, height }, channels, rowAt, fit(shown));
}

/** Each colour as red, green, blue and opacity, from the highest byte down. */
function paletteOf(core: Tesseract, pix: Pix): number[] | undefined {
  const map = pix.get_colormap();
  if (core.getPointer(map) === 0) return undefined;
  const start = map.get_array();
  return Array.from({ length: map.get_n() }, (_, index) => {
    const [blue = 0, green = 0, red = 0, opacity = 0] = core.heap().subarray(start + 4 * index, start + 4 * index + 4);
    return (red << 24) | (green << 16) | (blue << 8) | opacity;
  });
}
