// The ZIP package of a docx, odt or epub, and the lighter copy of it that anydoc is given.
import { posix } from 'node:path';
import type { Document as Model, Format } from '@firecrawl/anydoc-wasm';
import { zipSync } from 'fflate/browser';
import { chunksOfPart, filesOfPackage } from '../../containers/zip.js';
import { tooLarge } from '../../faults.js';
import { LARGEST_WHOLE_BYTES, megabytes } from '../../limits.js';
import { gather, type Source } from '../../source.js';
import { modelByAnydoc } from './anydoc.js';
import type { Enclosure } from './text-document.js';

/**
 * One byte stands in for each picture, since anydoc needs only its name and would hold its bytes several times over.
 */
const STAND_IN = Uint8Array.of(0);

export interface Repacking {
  format: Format;
  /** The parts that replace those of the file, by name. */
  rewritten: Map<string, string>;
  /** Parts that anydoc reads as they are. */
  isNeeded(name: string): boolean;
  /** Parts that are pictures or embedded files. */
  isEnclosure(name: string): boolean;
}

export async function convertPackage(
  source: Source,
  plan: Repacking,
): Promise<{ model: Model; enclosures: Enclosure[] }> {
  const entries = filesOfPackage(source);
  const copy = new Map<string, Uint8Array>();
  const enclosures: Enclosure[] = [];
  const replaced = new Set([...plan.rewritten.keys()].map((name) => name.toLowerCase()));
  let size = 0;
  for (const entry of entries) {
    const name = entry.name.replaceAll('\\', '/').replace(/^\//, '');
    const bytes = (): Promise<Buffer> => gather(chunksOfPart(source, entry));
    if (replaced.has(name.toLowerCase())) continue;
    if (plan.isEnclosure(name)) enclosures.push({ name, part: name, size: entry.size, bytes });
    if (!plan.isNeeded(name)) {
      if (plan.isEnclosure(name)) copy.set(name, STAND_IN);
      continue;
    }
    const content = await bytes();
    size += content.length;
    if (size > LARGEST_WHOLE_BYTES) throw tooLarge(`unpacks to over ${megabytes(LARGEST_WHOLE_BYTES)}`);
    copy.set(name, content);
  }
  for (const [name, xml] of plan.rewritten) copy.set(name, Buffer.from(xml));
  return { model: modelByAnydoc(zipSync(Object.fromEntries(copy), { level: 0 }), plan.format), enclosures };
}

/** The name of the part to which the part `from` refers. */
export function partAt(from: string, reference: string): string {
  const path = reference
    .replace(/#.*/s, '')
    .replace(/(%[\da-f]{2})+/gi, (signs) => Buffer.from(signs.replaceAll('%', ''), 'hex').toString());
  return posix.resolve('/', posix.dirname(from), path).slice(1);
}
