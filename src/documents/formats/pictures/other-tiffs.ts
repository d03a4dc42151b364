// Decodes the TIFFs that this build of Leptonica cannot: those in tiles, and those compressed by Deflate or JPEG.
import { decode, decodeImage, type IFD, toRGBA8 } from 'utif2';
import { damaged, unsupported } from '../../faults.js';
import { checkPixelCount, type Fit, oriented, type Raster, resample, type Size } from './raster.js';

const TAGS = {
  packing: 259,
  strips: 273,
  orientation: 274,
  samples: 277,
  stripSizes: 279,
  planes: 284,
  tiles: 324,
  tileSizes: 325,
};
/** The TIFF compression codes for none, the three fax methods, LZW and PackBits. */
const KNOWN_TO_LEPTONICA = [1, 2, 3, 4, 5, 32773];
const JPEG = 7;
/** The TIFF compression codes for two kinds each of JPEG and Deflate. */
const ADDED = [6, JPEG, 8, 32946];
const TAGS_OF_RGB = { t258: [8, 8, 8], t262: [2], t277: [3] };
/** The library holds the pixels both as they are stored and as RGBA. */
const BITS_HELD_PER_PIXEL = 64;

export class OtherTiffs {
  readonly #file: ArrayBuffer;
  readonly #directories: IFD[];

  constructor(bytes: Buffer) {
    // Given a part of a larger buffer, the library would copy it for every page.
    this.#file = (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
    this.#directories = decode(this.#file);
  }

  decode(index: number, size: Size, fit: Fit): Raster {
    // The directory is copied, since the library keeps the pixels in the object that it is given.
    const page = { ...this.#directories[index] } as IFD;
    const tag = (name: keyof typeof TAGS): number[] | undefined => page[`t${TAGS[name]}`] as number[] | undefined;
    const [packing = 1] = tag('packing') ?? [];
    const isPlain = KNOWN_TO_LEPTONICA.includes(packing);
    const starts = tag('tiles') ?? tag('strips') ?? [];
    const sizes = tag('tileSizes') ?? tag('stripSizes') ?? [];
    if (starts.some((start, part) => start + (sizes[part] ?? 0) > this.#file.byteLength)) throw damaged();
    // For what it does not know, the library gives a blank or scrambled picture and no error.
    if (!(isPlain ? tag('tiles') : ADDED.includes(packing)) || tag('planes')?.[0] === 2) throw notDecodable();
    // The library decodes a grey JPEG to three channels, and would then take those for three pixels.
    if (packing === JPEG && (tag('samples')?.[0] ?? 1) === 1) Object.assign(page, TAGS_OF_RGB);
    checkPixelCount(size, BITS_HELD_PER_PIXEL);
    const rgba = this.#rgbaOf(page);
    if (!rgba.some(Boolean)) throw notDecodable();
    const row = new Uint8Array(size.width * 3);
    const rowAt = (y: number): Uint8Array => {
      for (let x = 0, from = y * size.width * 4; x < size.width; x++, from += 4)
        for (let colour = 0; colour < 3; colour++)
          row[x * 3 + colour] = 255 - ((255 - (rgba[from + colour] ?? 0)) * (rgba[from + 3] ?? 0)) / 255;
      return row;
    };
    return oriented(resample(size, 3, rowAt, fit(size)), tag('orientation')?.[0] ?? 1);
  }

  #rgbaOf(page: IFD): Uint8Array {
    try {
      decodeImage(this.#file, page);
      return toRGBA8(page);
    } catch {
      throw notDecodable();
    }
  }
}

function notDecodable(): Error {
  return unsupported('is damaged, or stores its pixels in a way that cannot be read');
}
