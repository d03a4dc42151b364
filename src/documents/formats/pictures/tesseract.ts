// Tesseract's WebAssembly, which also holds Leptonica, the decoder of pictures.
import load from 'tesseract.js-core/tesseract-core-simd-lstm.js';
import { asset } from '../../assets.js';
import { outOfMemory } from '../../faults.js';
import { wasm } from '../../web-assembly.js';

export interface Api {
  Init(folder: string, languages: string): number;
  End(): void;
  SetVariable(name: string, value: string): boolean;
  SetImage(pixels: number, width: number, height: number, bytesPerPixel: number, bytesPerRow: number): void;
  Recognize(monitor: null): number;
  GetTSVText(page: number): string;
  GetGradient(): number;
  Clear(): void;
}

export interface Pix {
  get_w(): number;
  get_h(): number;
  /** The bits per pixel. */
  get_d(): number;
  /** The samples per pixel. A fourth sample is the opacity. */
  get_spp(): number;
  /** The 32-bit words per row. */
  get_wpl(): number;
  get_xres(): number;
  get_yres(): number;
  get_data(): number;
  get_colormap(): { get_n(): number; get_array(): number };
}

interface Exports {
  TessBaseAPI: new () => Api;
  Pix: object;
  FS: { writeFile(path: string, bytes: Uint8Array, options: { canOwn: boolean }): void; unlink(path: string): void };
  wrapPointer(pointer: number, type: object): Pix;
  getPointer(wrapper: object): number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _pixReadMem(file: number, size: number): number;
  /** The last six are where it writes the format, width, height, bits a sample, samples a pixel and use of a palette. */
  _pixReadHeaderMem(file: number, size: number, ...results: number[]): number;
  _pixDestroy(pointerToPix: number): void;
}

export interface Tesseract extends Exports {
  /** A view of the WebAssembly memory. Any call into the module may grow that memory, which empties earlier views. */
  heap(): Buffer;
  allocate(bytes: number): number;
  /** Gets each line that the libraries print, which is the only sign of some faults. */
  onComplaint?: (line: string) => void;
}

let loaded: Promise<Tesseract> | undefined;

/** WebAssembly never gives memory back, so decoding and recognition share one instance and its memory. */
export function loadTesseract(): Promise<Tesseract> {
  return (loaded ??= instantiate());
}

async function instantiate(): Promise<Tesseract> {
  let memory = { buffer: new ArrayBuffer(0) };
  const additions: Omit<Tesseract, keyof Exports> & Record<string, unknown> = {
    print: () => undefined,
    printErr: (line: string) => additions.onComplaint?.(line),
    // The module does not export its memory to JavaScript, so that is taken from the instance.
    instantiateWasm(imports: object, done: (instance: object) => void) {
      const instance = new wasm.Instance(new wasm.Module(asset('tesseract.wasm')), imports);
      memory = Object.values(instance.exports).find((each) => each instanceof wasm.Memory) ?? memory;
      done(instance);
    },
    heap: () => Buffer.from(memory.buffer),
    allocate(this: Tesseract, bytes) {
      const pointer = this._malloc(bytes);
      if (pointer === 0) throw outOfMemory();
      return pointer;
    },
  };
  return (await load(additions)) as Tesseract;
}
