// These files of two packages have no types of their own.
declare module 'tesseract.js-core/tesseract-core-simd-lstm.js' {
  export default function load(options: object): Promise<unknown>;
}
declare module 'exifr/src/core.mjs' {
  export function parse(bytes: Uint8Array, options: object): Promise<unknown>;
}
