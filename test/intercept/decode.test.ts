import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decode, textOf } from '../../src/intercept/flows/decode.js';
import { bodyOf } from './samples.js';

const TEXT = 'héllo '.repeat(50);
/** TEXT from the reference zstd library, with a checksum. */
const ZSTD = Buffer.from('28b52ffd645e007500003868c3a96c6c6f20010054528b11149de974', 'hex');
const decoded = (coding, bytes, missing = 0) =>
  decode({ headers: [['Content-Encoding', coding]], body: bodyOf(bytes, missing) });

/** A zstd frame whose blocks each repeat one byte 128 KiB times. */
function zstdRuns(blocks: number, windowDescriptor = 0x38) {
  const block = (last) => Buffer.of(2 | Number(last), 0, 0x10, 0x61);
  return Buffer.concat([
    Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, windowDescriptor),
    ...Array.from({ length: blocks }, (_, index) => block(index === blocks - 1)),
  ]);
}

test.each([
  ['gzip', gzipSync(TEXT)],
  ['X-GZIP', gzipSync(TEXT)],
  ['deflate', deflateSync(TEXT)],
  ['deflate', deflateRawSync(TEXT)],
  ['br', brotliCompressSync(TEXT)],
  ['zstd', ZSTD],
  ['gzip, br', brotliCompressSync(gzipSync(TEXT))],
  ['identity', TEXT],
])('decodes %s', (coding, bytes) => {
  expect(String(decoded(coding, bytes).body.bytes)).toBe(TEXT);
});

test('decodes zstd frames that follow one another', () => {
  const skippable = Buffer.of(0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9);
  expect(String(decoded('zstd', Buffer.concat([ZSTD, skippable, ZSTD])).body.bytes)).toBe(TEXT + TEXT);
});

test('decodes what there is of a cut body, and still calls it cut', () => {
  const whole = Array.from({ length: 20_000 }, (_, index) => index).join();
  for (const [coding, bytes, text] of [
    ['gzip', gzipSync(whole), whole],
    ['zstd', zstdRuns(20), 'a'.repeat(20 << 17)],
  ] as const) {
    const { body } = decoded(coding, bytes.subarray(0, bytes.length / 2), 10);
    expect(body.bytes.length).toBeGreaterThan(1000);
    expect([text.startsWith(String(body.bytes)), body.truncated]).toEqual([true, true]);
  }
});

test.each([
  ['gzip', gzipSync(Buffer.alloc(40e6)), /could not be decoded as gzip/],
  ['zstd', zstdRuns(300), /expands to more/],
  ['zstd', Buffer.concat([ZSTD, zstdRuns(1, 0xa0)]), /window/],
  ['gzip', Buffer.from('plain'), /could not be decoded as gzip/],
  ['constructor', Buffer.from('plain'), /unknown/],
])('leaves a %s body that it must not or cannot decode as it is, and says why', (coding, bytes, why) => {
  const { body, problem } = decoded(coding, bytes);
  expect(problem).toMatch(why);
  expect(body.bytes.equals(bytes)).toBe(true);
});

test.each([
  ['text/html; charset="Shift_JIS"', [0x93, 0xfa], 0, '日'],
  ['text/html; charset=iso-8859-1', [0xe9], 0, 'é'],
  ['text/html; charset=nonsense', [0xc3, 0xa9], 0, 'é'],
  ['text/html', [...Buffer.from('<meta charset=cp1252>'), 0x80], 0, '<meta charset=cp1252>€'],
  ['text/html', [0x61, 0xc3], 1, 'a'],
  ['text/html', [0x61, 0xc3], 0, undefined],
  ['application/octet-stream', [0, 1], 0, undefined],
])('reads %s %j as text or not', (type, bytes, missing, text) => {
  expect(textOf({ headers: [['content-type', type]], body: bodyOf(bytes, missing) })).toBe(text);
});
