import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { bodyText, CappedBody } from '../../../src/tor/http/body.js';

const TEXT = Buffer.from('onion routing, onion routing, onion routing and more onion routing\n');
// TEXT as the zstd command writes it.
const ZSTD = Buffer.from(
  '28b52ffd0458150100c86f6e696f6e20726f7574696e672c2020616e64206d6f72650a020049c98730b30ea82c79c8',
  'hex',
);
const SKIPPABLE = Buffer.from('502a4d1802000000ffff', 'hex');
/** A frame of blocks that each stand for 128 KiB of one byte. */
const zstdBomb = (blocks: number, window = '58') =>
  Buffer.from(`28b52ffd00${window}${'02001041'.repeat(blocks - 1)}03001041`, 'hex');

function bodyOf(bytes: Buffer, encoding: string, cap = Infinity, chunk = 3) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunk) }, (_, index) =>
    bytes.subarray(index * chunk, (index + 1) * chunk),
  );
  return new CappedBody(Object.assign(Readable.from(chunks), { headers: { 'content-encoding': encoding } }), cap);
}

const ENCODED: [string, Buffer][] = [
  ['gzip', gzipSync(TEXT)],
  ['deflate', deflateSync(TEXT)],
  ['deflate', deflateRawSync(TEXT)],
  ['br', brotliCompressSync(TEXT)],
  ['zstd', Buffer.concat([SKIPPABLE, ZSTD])],
  ['deflate, GZIP', gzipSync(deflateSync(TEXT))],
];

it.each([...ENCODED, ['unheard-of', TEXT]])('decodes %s', async (encoding, bytes) => {
  expect(await buffer(bodyOf(bytes, encoding))).toEqual(TEXT);
  expect(await buffer(bodyOf(Buffer.alloc(0), encoding))).toHaveLength(0);
});

it.each(ENCODED)('fails on %s that is cut short', async (encoding, bytes) => {
  await expect(buffer(bodyOf(bytes.subarray(0, -9), encoding))).rejects.toThrow(/end/);
});

it.each([
  ['gzip', gzipSync(Buffer.alloc(20e6))],
  ['zstd', zstdBomb(1e6)],
])('holds the cap after decoding %s', async (encoding, bytes) => {
  const body = bodyOf(bytes, encoding, 300_000, 65_536);
  expect(await buffer(body)).toHaveLength(300_000);
  expect(body.cut).toBe(true);
});

it('does not call a body of exactly the cap cut', async () => {
  const body = bodyOf(randomBytes(9), '', 9);
  await buffer(body);
  expect(body).toMatchObject({ bytes: 9, cut: false });
});

it('refuses a zstd window that would exhaust memory', async () => {
  await expect(buffer(bodyOf(zstdBomb(1, 'a0'), 'zstd'))).rejects.toThrow(/window/);
});

it.each([
  ['text/plain', Buffer.from('é€'), 'é€'],
  ['text/plain; charset="ISO-8859-1"', Buffer.of(0xe9, 0x80), 'é€'],
  ['text/plain; charset=nonsense', Buffer.from('é'), 'é'],
  ['text/plain; charset=latin1', Buffer.from('\ufeffé', 'utf16le'), 'é'],
  ['text/html', Buffer.from('<meta charset=koi8-r>\xc4\xc1', 'latin1'), '<meta charset=koi8-r>да'],
  ['application/xml', Buffer.from('<?xml encoding="Shift_JIS"?>\x82\xa0', 'latin1'), '<?xml encoding="Shift_JIS"?>あ'],
  ['image/png', Buffer.from('x'), undefined],
  ['', Buffer.alloc(0), ''],
])('reads text of the type %j', (type, bytes, text) => {
  expect(bodyText(bytes, type, false)?.text).toBe(text);
});

it('drops half a character at the cap', () => {
  expect(bodyText(Buffer.from('a😀').subarray(0, 3), 'text/plain', true).text).toBe('a');
});

it('takes no Office file for text', () => {
  const types = [
    'vnd.openxmlformats-officedocument.wordprocessingml.document',
    'vnd.sun.xml.writer',
    'zip; name=a.json',
  ];
  for (const type of types) expect(bodyText(Buffer.from('PK'), `application/${type}`, false), type).toBeUndefined();
  expect(bodyText(Buffer.from('<a/>'), 'application/atom+xml', false).text).toBe('<a/>');
});
