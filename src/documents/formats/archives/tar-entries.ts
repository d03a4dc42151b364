// The tar package's own parser is not used, since it decodes every name as UTF-8 and cannot skip a member unread.
import { Header } from 'tar/header';
import { damaged } from '../../faults.js';
import type { Cursor } from './cursor.js';
import { CutShort } from './faults.js';

export const BLOCK_BYTES = 512;
const LARGEST_EXTENSION_BYTES = 8 * 1024 * 1024;
const STEP_BYTES = 16 * 1024 * 1024;
const ZEROS = Buffer.alloc(BLOCK_BYTES);
const KINDS: Record<string, TarEntry['kind']> = {
  1: 'hard link',
  2: 'link',
  3: 'device',
  4: 'device',
  5: 'folder',
  6: 'device',
  D: 'folder',
  M: 'continued',
  S: 'sparse',
};

export interface TarEntry {
  kind: 'file' | 'folder' | 'link' | 'hard link' | 'device' | 'sparse' | 'continued';
  name: Buffer;
  target: Buffer;
  /** Where the content begins. */
  offset: number;
  size: number;
  modified?: string;
}

/** The pax headers that override the next entry's fields. The values hold one byte in each character. */
type Extensions = Map<string, string>;

/** Parses a header block, or gives undefined if the block is no valid header. */
export function tarHeader(block: Buffer): Header | undefined {
  try {
    const header = new Header(block);
    return header.cksumValid ? header : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Gives each entry while the cursor stands at its content, and undefined now and then while it passes a long stretch.
 * It reads on after an end mark, since archives can be joined.
 */
export async function* tarEntries(
  cursor: Cursor,
  note: (sentence: string) => void,
): AsyncGenerator<TarEntry | undefined> {
  let extensions: Extensions = new Map();
  let hasEnded = false;
  for (;;) {
    const block = await cursor.read(BLOCK_BYTES);
    if (block.equals(ZEROS.subarray(0, block.length))) {
      if (block.length < BLOCK_BYTES && !hasEnded) throw new CutShort('has no end mark, so it may be cut short');
      if (block.length < BLOCK_BYTES) return;
      hasEnded = true;
      continue;
    }
    const header = tarHeader(block);
    if (!header) {
      if (!hasEnded) throw block.length < BLOCK_BYTES ? new CutShort() : damaged();
      note('The file has data after the archive, and that is left out.');
      while (await cursor.skip(STEP_BYTES)) yield;
      return;
    }
    hasEnded = false;
    const { size = 0, mtime } = header;
    const type = block.toString('latin1', 156, 157);
    if ('xXgLKV'.includes(type)) {
      if (size > LARGEST_EXTENSION_BYTES) throw damaged();
      extend(extensions, type, (await cursor.read(padded(size))).toString('latin1', 0, size));
      continue;
    }
    // The map of a sparse file can go on in further blocks.
    for (let goesOn = type === 'S' && block[482]; goesOn;) goesOn = (await cursor.read(BLOCK_BYTES))[504];
    const stored = type === '5' ? 0 : Number(extensions.get('size') ?? size);
    if (!Number.isSafeInteger(stored) || stored < 0) throw damaged();
    const seconds = extensions.has('mtime') ? Number(extensions.get('mtime')) : (mtime?.getTime() ?? 0) / 1000;
    const end = cursor.position + padded(stored);
    yield { ...describe(block, type, extensions), offset: cursor.position, size: stored, modified: dateOf(seconds) };
    extensions = new Map();
    while (cursor.position < end) {
      if (!(await cursor.skip(Math.min(end - cursor.position, STEP_BYTES)))) throw new CutShort();
      if (cursor.position < end) yield;
    }
  }
}

function padded(size: number): number {
  return Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
}

function dateOf(seconds: number): string | undefined {
  const date = new Date(seconds * 1000);
  return date.getTime() ? date.toISOString().replace(/\.\d+/, '') : undefined;
}

function beforeNul(text: string): string {
  return text.split('\0', 1)[0] ?? '';
}

function extend(extensions: Extensions, type: string, body: string): void {
  if (type === 'L' || type === 'K') extensions.set(type === 'L' ? 'path' : 'linkpath', beforeNul(body));
  if (type.toLowerCase() !== 'x') return;
  for (let at = 0, length; (length = parseInt(body.slice(at, at + 20), 10)) > 0; at += length) {
    const [, key, value] = /^\d+ ([^=]+)=([^]+)\n$/.exec(body.slice(at, at + length)) ?? [];
    if (key && value) extensions.set(key, value);
  }
}

function describe(block: Buffer, type: string, extensions: Extensions): Pick<TarEntry, 'kind' | 'name' | 'target'> {
  const field = (start: number, length: number): string => beforeNul(block.toString('latin1', start, start + length));
  const prefix = field(257, 6) === 'ustar' ? field(345, 155) : '';
  const name = extensions.get('GNU.sparse.name') ?? extensions.get('path') ?? (prefix && `${prefix}/`) + field(0, 100);
  const isSparse = [...extensions.keys()].some((key) => key.startsWith('GNU.sparse.'));
  return {
    kind: isSparse ? 'sparse' : (KINDS[type] ?? (name.endsWith('/') ? 'folder' : 'file')),
    name: Buffer.from(name, 'latin1'),
    target: Buffer.from(extensions.get('linkpath') ?? field(157, 100), 'latin1'),
  };
}
