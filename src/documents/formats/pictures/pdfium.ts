// Draws the pages of a PDF, and says what lies on them. The package's own classes cannot look into forms or hide an object.
import { PDFiumModule } from '@hyzyla/pdfium';
import { asset } from '../../assets.js';
import { damaged, outOfMemory } from '../../faults.js';
import { blank, type Raster, type Size } from './raster.js';

/** Every function of PDFium's C interface takes and gives numbers. */
type Module = Record<`_FPDF${string}`, (...values: number[]) => number> & {
  HEAPU8: Uint8Array;
  wasmExports: { malloc(bytes: number): number; free(pointer: number): void };
};
type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

/** An area in points, measured from the bottom left of the page. */
export interface Area {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

export interface PageObject extends Area {
  kind: 'text' | 'picture' | 'shape';
  handle: number;
}

const KINDS: Record<number, PageObject['kind']> = { 1: 'text', 3: 'picture' };
const FORM = 5;
const INVISIBLE_TEXT = 3;
const THREE_BYTES_A_PIXEL = 2;
const WITH_ANNOTATIONS = 1;
const RED_FIRST = 16;
const WHITE = 0xffffffff;
/** A document keeps every stream that it has read, so it is opened afresh after this many pages. */
const PAGES_PER_OPENING = 16;

export class Pdfium {
  readonly #file: number;
  readonly #password: number;
  /** Room for what a function gives back through pointers. */
  readonly #results: number;
  #document = 0;
  #page = 0;
  #pagesLoaded = 0;

  private constructor(
    private readonly module: Module,
    private readonly bytes: Buffer,
    password: string,
  ) {
    this.#call('_InitLibrary');
    this.#file = this.#copy(bytes);
    this.#password = this.#copy(Buffer.from(`${password}\0`));
    this.#results = this.#copy(Buffer.alloc(32));
  }

  static async open(bytes: Buffer, password = ''): Promise<Pdfium> {
    const load = PDFiumModule as unknown as (options: object) => Promise<Module>;
    return new Pdfium(await load({ wasmBinary: asset('pdfium.wasm'), locateFile: () => '' }), bytes, password);
  }

  /** Loads a page for the duration of `use`. The other methods are about this page, and work only inside `use`. */
  withPage<Result>(number: number, use: (size: Size) => Result): Result {
    if (this.#pagesLoaded++ % PAGES_PER_OPENING === 0) {
      if (this.#document) this.#call('_CloseDocument', this.#document);
      this.#document = this.#call('_LoadMemDocument', this.#file, this.bytes.length, this.#password);
    }
    this.#page = this.#document && this.#call('_LoadPage', this.#document, number - 1);
    if (!this.#page) throw damaged('has a page that cannot be drawn');
    try {
      return use({ width: this.#call('_GetPageWidth', this.#page), height: this.#call('_GetPageHeight', this.#page) });
    } finally {
      this.#call('_ClosePage', this.#page);
    }
  }

  /** The page's objects in the order of drawing, with each form XObject replaced by its contents. */
  objects(): PageObject[] {
    const found: PageObject[] = [];
    const visit = (handle: number, matrices: Matrix[]): void => {
      const type = this.#call('PageObj_GetType', handle);
      if (type !== FORM) {
        this.#call('PageObj_GetBounds', handle, ...this.#places(4));
        const [left = 0, bottom = 0, right = 0, top = 0] = this.#floats(4);
        found.push({ kind: KINDS[type] ?? 'shape', handle, ...matrices.reduce(moved, { left, bottom, right, top }) });
        return;
      }
      this.#call('PageObj_GetMatrix', handle, this.#results);
      const inner = [this.#floats(6) as Matrix, ...matrices];
      for (let index = 0, count = this.#call('FormObj_CountObjects', handle); index < count; index++)
        visit(this.#call('FormObj_GetObject', handle, index), inner);
    };
    for (let index = 0, count = this.#call('Page_CountObjects', this.#page); index < count; index++)
      visit(this.#call('Page_GetObject', this.#page, index), []);
    return found;
  }

  pixelSize({ handle }: PageObject): Size {
    const isKnown = this.#call('ImageObj_GetImagePixelSize', handle, ...this.#places(2));
    const [width = 0, height = 0] = isKnown ? this.#integers(2) : [];
    return { width, height };
  }

  bitsPerPixel({ handle }: PageObject): number {
    this.#call('ImageObj_GetImageMetadata', handle, this.#page, this.#results);
    return this.#integers(5)[4] ?? 0;
  }

  isInvisibleText({ handle }: PageObject): boolean {
    return this.#call('TextObj_GetTextRenderMode', handle) === INVISIBLE_TEXT;
  }

  isSeeThrough({ handle }: PageObject): boolean {
    return this.#call('PageObj_HasTransparency', handle) !== 0;
  }

  charactersIn({ left, top, right, bottom }: Area): number {
    const text = this.#call('Text_LoadPage', this.#page);
    const count = this.#call('Text_GetBoundedText', text, left, top, right, bottom, 0, 0);
    this.#call('Text_ClosePage', text);
    return count;
  }

  hide({ handle }: PageObject): void {
    this.#call('PageObj_SetIsActive', handle, 0);
  }

  draw(size: Size, { withAnnotations }: { withAnnotations: boolean }): Raster {
    const { width, height } = size;
    const raster = blank(size, 3);
    const pixels = this.#allocate(raster.data.length);
    const bitmap = this.#call('Bitmap_CreateEx', width, height, THREE_BYTES_A_PIXEL, pixels, width * 3);
    this.#call('Bitmap_FillRect', bitmap, 0, 0, width, height, WHITE);
    const flags = RED_FIRST | (withAnnotations ? WITH_ANNOTATIONS : 0);
    this.#call('_RenderPageBitmap', bitmap, this.#page, 0, 0, width, height, 0, flags);
    raster.data.set(this.module.HEAPU8.subarray(pixels, pixels + raster.data.length));
    this.#call('Bitmap_Destroy', bitmap);
    this.module.wasmExports.free(pixels);
    return raster;
  }

  #call(name: string, ...values: number[]): number {
    const exported = this.module[`_FPDF${name}`];
    if (!exported) throw new Error(`PDFium lacks FPDF${name}`);
    return exported(...values);
  }

  #allocate(bytes: number): number {
    const pointer = this.module.wasmExports.malloc(bytes);
    if (pointer === 0) throw outOfMemory();
    return pointer;
  }

  #copy(bytes: Uint8Array): number {
    const pointer = this.#allocate(bytes.length);
    this.module.HEAPU8.set(bytes, pointer);
    return pointer;
  }

  #places(count: number): number[] {
    return Array.from({ length: count }, (_, index) => this.#results + 4 * index);
  }

  #floats(count: number): number[] {
    return [...new Float32Array(this.module.HEAPU8.buffer, this.#results, count)];
  }

  #integers(count: number): number[] {
    return [...new Uint32Array(this.module.HEAPU8.buffer, this.#results, count)];
  }
}

function moved({ left, bottom, right, top }: Area, [a, b, c, d, e, f]: Matrix): Area {
  const xs = [left, right].flatMap((x) => [bottom, top].map((y) => a * x + c * y + e));
  const ys = [left, right].flatMap((x) => [bottom, top].map((y) => b * x + d * y + f));
  return { left: Math.min(...xs), bottom: Math.min(...ys), right: Math.max(...xs), top: Math.max(...ys) };
}
