import { type Format, initSync, toMarkdownBytes } from '@firecrawl/anydoc-wasm';
import { codeOf } from '../../../common/errors.js';
import { asset } from '../../assets.js';
import { damaged, Fault, tooLarge } from '../../faults.js';

/** Converts with anydoc, whose WebAssembly imports neither files nor the network. */
export function markdownByAnydoc(bytes: Uint8Array, format: Format): string {
  initSync({ module: asset('anydoc.wasm') });
  try {
    return toMarkdownBytes(bytes, format);
  } catch (error) {
    if (codeOf(error) === 'resourceLimit') throw tooLarge('unpacks to too much, or has too many parts');
    throw codeOf(error) === 'encrypted' ? lockedOfficeFile() : damaged();
  }
}

export function lockedOfficeFile(): Fault {
  return new Fault('document_encrypted', 'is encrypted, and a password opens only PDFs and archives');
}
