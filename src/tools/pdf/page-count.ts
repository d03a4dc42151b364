import { inflateSync } from 'node:zlib';

/** Counts the page objects of a PDF that the browser made, which may have packed them into object streams. */
export function pageCount(pdf: Buffer): number {
  const text = pdf.toString('latin1');
  const packed = [...text.matchAll(/\/Type\s*\/ObjStm\b[^>]*>>\s*stream\r?\n/g)].map(({ index, 0: header }) =>
    inflateSync(pdf.subarray(index + header.length)).toString('latin1'),
  );
  return [text, ...packed].flatMap((objects) => objects.match(/\/Type\s*\/Page\b/g) ?? []).length;
}
