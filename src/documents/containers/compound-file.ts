import CFB from 'cfb';
import { type Source, wholeOf } from '../source.js';

const STREAM = 2;

/** The streams of a Compound File, the container of doc, xls, ppt and msg, by their paths below its root. */
export function streamsOf(source: Source): Map<string, Buffer> {
  const { FullPaths: paths, FileIndex: entries } = CFB.read(wholeOf(source), { type: 'buffer' });
  const streams = new Map<string, Buffer>();
  for (const [index, { type, content }] of entries.entries()) {
    const path = paths[index]?.replace(/^[^/]*\//, '');
    if (path && type === STREAM) streams.set(path, Buffer.from((content as Uint8Array | undefined) ?? []));
  }
  return streams;
}
