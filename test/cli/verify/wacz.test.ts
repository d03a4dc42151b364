import { createHash, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { WARCRecord, WARCSerializer } from 'warcio';
import { expect, test } from 'vitest';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { verify } from './verify.js';

const sha256 = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
const HTTP = 'HTTP/1.1 200 OK\r\nServer: x\r\n\r\n';
const recordOf = (block, ...fields) =>
  ['WARC/1.1', 'WARC-Target-URI: http://a.test/', 'Content-Type: application/http', ...fields]
    .concat(`Content-Length: ${block.length}`, '', block, '', '')
    .join('\r\n');
const WARC = recordOf(`${HTTP}hello`, `WARC-Block-Digest: ${sha256(`${HTTP}hello`)}`);

/** `change` alters the entries after their hashes were taken. */
function waczOf(warc: string | Uint8Array = WARC, change?: (entries) => void) {
  const files = { 'archive/data.warc.gz': Buffer.from(warc), 'pages/pages.jsonl': Buffer.from('{"id":"pages"}\n') };
  const resources = Object.entries(files).map(([path, bytes]) => ({ path, hash: sha256(bytes), bytes: bytes.length }));
  const list = Buffer.from(JSON.stringify({ wacz_version: '1.1.1', title: 'Case', resources }));
  const digest = Buffer.from(JSON.stringify({ path: 'datapackage.json', hash: sha256(list) }));
  const entries = { ...files, 'datapackage.json': list, 'datapackage-digest.json': digest };
  change?.(entries);
  return Buffer.from(zipSync(entries, { level: warc === WARC ? 0 : 1 }));
}
const check = (bytes, flags = {}) => verify(join(writeTree(tempFolder(), { 'a.wacz': bytes }), 'a.wacz'), flags);

test("an archive of warcio's records is whole, with bodies that span many pieces", async () => {
  const records = [];
  for (const body of [randomBytes(300_000), Buffer.alloc(0), Buffer.from('\r\n\r\n')]) {
    const head = { url: 'http://a.test/', type: 'response', httpHeaders: { Server: 'x' } } as const;
    records.push(await WARCSerializer.serialize(WARCRecord.create(head, [body]), { gzip: true }));
  }
  const bytes = waczOf(Buffer.concat(records));
  expect(await check(bytes)).toEqual({
    status: 0,
    output: `Whole: a web archive of 2 files and 3 WARC records.\nSHA-256: ${sha256(bytes).slice(7)}  a.wacz\n`,
  });
});

test.each([
  ['base32', 'sha1:VL2MMHO4YXUKFWV63YHTWSBM3GXKSQ2N'],
  ['base64', 'SHA-1:qvTGHdzF6KLavt4PO0gs2a6pQ00='],
  ['hexadecimal', 'md5:5D41402ABC4B2A76B9719D911017C592'],
])('a payload digest in %s is checked', async (_spelling, digest) => {
  const withBody = (body) => waczOf(gzipSync(recordOf(HTTP + body, `WARC-Payload-Digest: ${digest}`)));
  expect(await check(withBody('hello'))).toMatchObject({ status: 0, output: expect.not.stringContaining('Note') });
  expect((await check(withBody('hellO'))).output).toContain('record 1 (http://a.test/) does not have its digest');
});

test("a payload's digest that is also stated as the block's is checked as the payload's", async () => {
  const digests = ['Block', 'Payload'].map((part) => `WARC-${part}-Digest: ${sha256('hello')}`);
  expect((await check(waczOf(recordOf(`${HTTP}hello`, ...digests)))).status).toBe(0);
  expect((await check(waczOf(recordOf(`${HTTP}jello`, ...digests)))).status).toBe(1);
});

test('a record whose payload is elsewhere is counted as not checked', async () => {
  const revisit = recordOf(
    HTTP,
    'WARC-Type: revisit',
    `WARC-Payload-Digest: ${sha256('hello')}`,
    `WARC-Block-Digest: ${sha256('')}`,
  );
  expect(await check(waczOf(WARC + revisit))).toMatchObject({
    status: 0,
    output: expect.stringContaining(': 1 record'),
  });
});

test("js-wacz's hash, which takes each 64 KiB twice, is told from a change", async () => {
  const warc = Buffer.from(recordOf(HTTP + randomBytes(50_000).toString('hex')));
  const [start, rest] = [warc.subarray(0, 65_536), warc.subarray(65_536)];
  const resources = [{ path: 'a.warc', hash: sha256(Buffer.concat([start, start, rest, rest])) }];
  const packed = (software, content) =>
    zipSync({ 'a.warc': content, 'datapackage.json': Buffer.from(JSON.stringify({ software, resources })) });
  const software = '@harvard-lil/js-wacz 0.1.6';
  expect(await check(packed(software, warc))).toEqual({ status: 0, output: expect.stringContaining('counted twice') });
  expect((await check(packed(software, warc.with(70_000, 0)))).output).toContain('a.warc is changed');
  expect((await check(packed('another', warc))).output).toContain('a.warc is changed');
});

const replacing = (name, from, to) => (entries) =>
  void (entries[name] = Buffer.from(String(entries[name]).replace(from, to)));

test.each([
  ['a changed byte', waczOf(WARC, replacing('pages/pages.jsonl', 'id', 'Id')), /pages\.jsonl is changed/],
  ['a changed list', waczOf(WARC, replacing('datapackage.json', 'Case', 'Vase')), /datapackage\.json is changed/],
  ['a removed file', waczOf(WARC, (entries) => void delete entries['pages/pages.jsonl']), /pages\.jsonl is missing/],
  [
    'an added file',
    waczOf(WARC, (entries) => void (entries['b\x1b.warc'] = Buffer.from(WARC))),
    /b\\u001b\.warc was added/,
  ],
  ['a changed record under new file hashes', waczOf(WARC.replace('hello', 'jello')), /record 1 .* does not have/],
  ['a cut record', waczOf(WARC.slice(0, -6)), /ends in the middle of a record/],
  ['a cut end', waczOf().subarray(0, -30), /its end is cut off/],
  ['no list', waczOf(WARC, (entries) => void delete entries['datapackage.json']), /has no datapackage\.json/],
])('%s fails', async (_kind, bytes, cause) => {
  expect(await check(bytes)).toEqual({ status: 1, output: expect.stringMatching(cause) });
});

test("a change to any byte of a file's name or content fails, and with --expect to any byte at all", async () => {
  const whole = waczOf();
  const start = whole.indexOf('archive/');
  for (let at = 0; at < whole.length; at += 13) {
    const bytes = Buffer.from(whole);
    bytes[at] ^= 1;
    const inFile = at >= start && at < whole.indexOf('PK\x03\x04', start);
    expect((await check(bytes, inFile ? {} : { expect: sha256(whole) })).status, `byte ${at}`).toBe(1);
  }
  expect((await check(whole, { expect: sha256(whole) })).status).toBe(0);
});
