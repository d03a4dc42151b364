import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { cliPath } from '../support/files/package-files.js';
import { wasm } from './web-assembly.js';

/** Where the build puts the parser's code, and the WebAssembly and data that it loads. */
export const PARSER_FOLDER: string = join(dirname(cliPath), 'documents');

type AssetName = 'anydoc.wasm' | 'pdfium.wasm' | 'tesseract.wasm' | 'eng.traineddata.gz';

export function asset(name: AssetName): Buffer {
  return readFileSync(join(PARSER_FOLDER, name));
}

/** Compiles WebAssembly, and has the server hold the result, so that later threads find it compiled. */
export function compiledAsset(name: AssetName): object {
  const module = new wasm.Module(asset(name));
  parentPort?.postMessage({ kind: 'compiled', name, module });
  return module;
}
