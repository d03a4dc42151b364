import { fstatSync, readSync } from 'node:fs';
import { tooLarge } from './faults.js';
import { LARGEST_WHOLE_BYTES, megabytes } from './limits.js';

const CHUNK_BYTES = 1024 * 1024;

export interface Origin {
  name: string;
  /** What a server or a mail said of the file, which is often all that names its charset. */
  contentType?: string;
  /** Relative links in the file are resolved against it. */
  url?: string;
}

/** The bytes of a file, or of a member of one. They are read by position, so a large file need not fit in memory. */
export interface Source extends Origin {
  size: number;
  /** Gives fewer bytes than `length` at the end. The caller must not change them. */
  read(position: number, length: number): Buffer;
}

export function sourceOfBytes(bytes: Uint8Array, origin: Origin): Source {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { ...origin, size: buffer.length, read: (position, length) => buffer.subarray(position, position + length) };
}

export function sourceOfDescriptor(descriptor: number, origin: Origin): Source {
  const { size } = fstatSync(descriptor);
  const read = (position: number, length: number): Buffer => {
    const buffer = Buffer.allocUnsafeSlow(Math.max(Math.min(length, size - position), 0));
    return buffer.length === 0 ? buffer : buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
  };
  return { ...origin, size, read };
}

/** A member that its container stores as it is. Nothing is copied. */
export function sliceOf(outer: Source, start: number, length: number, origin: Origin): Source {
  const size = Math.max(Math.min(length, outer.size - start), 0);
  const read = (position: number, wanted: number): Buffer =>
    outer.read(start + position, Math.max(Math.min(wanted, size - position), 0));
  return { ...origin, size, read };
}

/** All the bytes, for a parser that cannot read by position. */
export function wholeOf(source: Source): Buffer {
  if (source.size > LARGEST_WHOLE_BYTES) throw tooLarge(`is over ${megabytes(LARGEST_WHOLE_BYTES)}`);
  return source.read(0, source.size);
}

export function* chunksOf(source: Source): Generator<Buffer> {
  for (let position = 0; position < source.size; position += CHUNK_BYTES) yield source.read(position, CHUNK_BYTES);
}

/** Joins what a decompressor gives, and stops it once that is too much to hold. */
export async function gather(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LARGEST_WHOLE_BYTES) throw tooLarge(`unpacks to over ${megabytes(LARGEST_WHOLE_BYTES)}`);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}
