import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cliPath } from '../support/files/package-files.js';

/** Where the build puts the parser's code, and the WebAssembly and data that it loads. */
export const PARSER_FOLDER: string = join(dirname(cliPath), 'documents');

export function asset(name: 'anydoc.wasm' | 'pdfium.wasm' | 'tesseract.wasm' | 'eng.traineddata.gz'): Buffer {
  return readFileSync(join(PARSER_FOLDER, name));
}
