import { type Document, type Format, initSync, toDocument, toMarkdownBytes } from '@firecrawl/anydoc-wasm';
import { codeOf } from '../../../common/errors.js';
import { compiledAsset } from '../../assets.js';
import { damaged, Fault, tooLarge } from '../../faults.js';

let engine: unknown;

/** Converts with anydoc, whose WebAssembly imports neither files nor the network. */
export function markdownByAnydoc(bytes: Uint8Array, format: Format): string {
  return converted(() => toMarkdownBytes(bytes, format));
}

export function modelByAnydoc(bytes: Uint8Array, format: Format): Document {
  return converted(() => toDocument(bytes, format));
}

function converted<Result>(convert: () => Result): Result {
  engine ??= initSync({ module: compiledAsset('anydoc.wasm') });
  try {
    return convert();
  } catch (error) {
    if (codeOf(error) === 'resourceLimit') throw tooLarge('unpacks to too much, or has too many parts');
    throw codeOf(error) === 'encrypted' ? lockedOfficeFile() : damaged();
  }
}

export function lockedOfficeFile(): Fault {
  return new Fault('document_encrypted', 'is encrypted, and a password opens only PDFs and archives');
}
