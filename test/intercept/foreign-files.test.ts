import { appendFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HarSplitter } from '../../src/intercept/archive/har-split.js';
import { harPieces } from '../../src/intercept/archive/har-write.js';
import { mitmproxyRecord } from '../../src/intercept/archive/mitmproxy-write.js';
import { decodeAll, encode } from '../../src/intercept/archive/tnetstring.js';
import { planReplay } from '../../src/intercept/replay/plan.js';
import { spawnServer } from '../harness/server.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';
import { flowsIn } from './flows-in.js';
import { bodyOf, sampleFlow } from './samples.js';

const MIB = 1024 * 1024;
const fileOf = (content) => join(writeTree(tempFolder(), { file: content }), 'file');
const load = (content) => flowsIn(fileOf(content));
const entryOf = (request = {}, content = {}) => ({
  startedDateTime: '2026-03-01T12:00:00Z',
  request: { method: 'POST', url: 'https://a.test/', ...request },
  response: { status: 200, content },
});
const harOf = (...entries) => JSON.stringify({ log: { entries } });
const flowOf = async (request, content = {}) => (await load(harOf(entryOf(request, content)))).flows[0];
const sent = (length, postData?) => ({ headers: [{ name: 'Content-Length', value: `${length}` }], postData });
const form = (value) => ({ mimeType: 'application/x-www-form-urlencoded', params: [{ name: 'a', value }] });

describe('the request body of a HAR', () => {
  test.each([
    ['UTF-8 text', sent(2, { text: 'é' }), '\xc3\xa9'],
    ['binary written as Latin-1', sent(4, { text: '\x89\0\xff\x01' }), '\x89\0\xff\x01'],
    ['base64', sent(2, { text: '/wA=', encoding: 'base64' }), '\xff\0'],
    ['fields with + for a space', sent(5, form('b c')), 'a=b+c'],
    ['fields with %20 for a space', sent(7, form('b c')), 'a=b%20c'],
    ['fields that are still escaped', sent(7, form('b%40c')), 'a=b%40c'],
    ['an object as a field', { postData: form({ b: 1 }) }, 'a=%7B%22b%22%3A1%7D'],
    ['nothing', sent(0), ''],
  ])('is replayed as it was sent, from %s', async (_kind, request, bytes) => {
    expect(planReplay(await flowOf(request), {}).body.toString('latin1')).toBe(bytes);
  });

  test('keeps the headers that describe its bytes', async () => {
    const packed = gzipSync('hello');
    const request = sent(packed.length, { text: packed.toString('latin1') });
    request.headers.push({ name: 'Content-Encoding', value: 'gzip' });
    const { head, body } = planReplay(await flowOf(request), {});
    expect(body).toEqual(packed);
    expect(head.headers).toContainEqual(['Content-Encoding', 'gzip']);
  });

  test.each([
    ['a length and no postData', sent(15_210), /15210 of 15210 bytes are missing/],
    ['fields of another length', sent(40, form('b')), /gives 3 bytes, and Content-Length was 40/],
    ['text longer than was sent', sent(1, { text: 'abc' }), /gives 3 bytes, and Content-Length was 1/],
    ['binary with no length', { postData: { text: '\x89\0\xff' } }, /exact bytes/],
    ['binary whose bodySize was counted from the text', { bodySize: 4, postData: { text: '\ufffd\0' } }, /exact bytes/],
    ['the fields of an upload', { postData: { ...form('b'), mimeType: 'multipart/form-data' } }, /exact bytes/],
  ])('is refused with %s, also after saving, unless a body is given', async (_kind, request, cause) => {
    const flow = await flowOf(request);
    const saved = [await load([...harPieces([flow])].join('')), await load(mitmproxyRecord(flow))];
    expect(() => planReplay(flow, {})).toThrow(cause);
    for (const each of [flow, ...saved.map(({ flows }) => flows[0])]) {
      expect(() => planReplay(each, {})).toThrow(expect.objectContaining({ code: 'body_not_kept' }));
      expect(String(planReplay(each, { body: Buffer.from('mine') }).body)).toBe('mine');
    }
  });
});

test.each([
  ['far above its text', 89_995, { text: 'start', size: 90_000 }],
  ['that of its text', 0, { text: 'whole', size: 5 }],
  ['counted with a byte-order mark', 0, { text: 'after a mark', size: 15 }],
  ['counted in UTF-16', 0, { text: 'in UTF-16', size: 20, mimeType: 'text/plain; charset=utf-16' }],
  ['that of its gzip', 0, { text: 'tiny', size: 24, compression: -20 }],
  ['that of its base64', 0, { text: 'A'.repeat(400), encoding: 'base64', size: 400 }],
])('a response whose size is %s lacks %i bytes', async (_kind, missing, content) => {
  expect((await flowOf({}, content)).response.body.missing).toBe(missing);
});

describe('the kind of file', () => {
  const har = harOf(entryOf());
  const record = () => decodeAll(mitmproxyRecord(sampleFlow(1)))[0] as any;

  test('a gzipped HAR loads, and so does a dump of format 7', async () => {
    expect(await load(gzipSync(har))).toMatchObject({ format: 'har', flowCount: 1 });
    const old = { ...record(), version: 7, request: { ...record().request, authority: undefined } };
    old.request.headers = [[Buffer.from(':authority'), Buffer.from('a.test')]];
    expect((await load(encode(old))).flows[0].request).toMatchObject({ host: 'a.test', headers: [] });
  });

  test.each([
    [zipSync({ 'a.har': Buffer.from(har) }), /it is a zip archive\. Unpack it/],
    [gzipSync(har).subarray(0, -12), /gzip data is cut/],
    [encode({ type: 'http', version: [0, 18, 2] }), /old format of mitmproxy 0\.18\.2\. Convert it/],
    [encode({ type: 'http', version: [0, 10, 1] }), /0\.10\.1, which later releases cannot convert/],
    ['{"cookies": []}', /some other JSON, with no list in log\.entries/],
    [encode({ type: 'http', version: 99 }), /format 99, which is too new/],
    [har.replace('"request"', 'request'), /entries\.0 is not valid JSON/],
    [harOf(entryOf(), entryOf()).replace('},{"started', '}{"started'), /not valid JSON/],
    [harOf(entryOf(), 0), /not one list of entries/],
  ])('is named when it cannot be read: %#', async (content, cause) => {
    await expect(load(content)).rejects.toThrow(cause);
  });

  test('one over the limit is refused unread', async () => {
    const file = fileOf(Buffer.of(0xe9));
    truncateSync(file, 1025 * MIB);
    await expect(flowsIn(file)).rejects.toThrow(/nothing was loaded: it is larger than 1024 MiB/);
  });
});

describe('a large archive', () => {
  test('gives the same entries wherever its pieces end', () => {
    const json = fc.dictionary(fc.constantFrom('log', 'entries', '"\\{'), fc.jsonValue({ stringUnit: 'binary' }));
    fc.assert(
      fc.property(fc.array(json), json, fc.integer({ min: 1, max: 9 }), (entries, other, step) => {
        const frame = (list) => ({ entries: [other], log: { pages: [other], entries: list, after: other } });
        const text = JSON.stringify(frame(entries), null, step % 2);
        const splitter = new HarSplitter();
        const found = [];
        for (let at = 0; at < text.length; at += step) found.push(...splitter.push(text.slice(at, at + step)));
        expect(JSON.stringify(found.map((entry) => JSON.parse(entry)))).toBe(JSON.stringify(entries));
        expect(JSON.stringify(JSON.parse(splitter.frame))).toBe(JSON.stringify(frame(entries.map(() => 0))));
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  test('of mitmproxy is read across pieces', async () => {
    const sizes = [70_000, 10, 200_000, 65_000];
    const records = sizes.map((size) =>
      mitmproxyRecord(sampleFlow(1, { request: { body: bodyOf('x'.repeat(size)) } })),
    );
    expect((await load(Buffer.concat(records))).flows.map(({ request }) => request.body.size)).toEqual(sizes);
  });

  test('has the end of a huge body passed over, and counted', async () => {
    const size = 52 * MIB;
    const { flows } = await load(harOf(entryOf({}, { text: 'x'.repeat(size), size }), entryOf({}, { text: 'next' })));
    expect(flows.map(({ response: { body } }) => [body.size, body.truncated])).toEqual([
      [size, true],
      [4, false],
    ]);
  });

  test('loads in a heap smaller than itself while the server answers, and a fault at its end adds nothing', async () => {
    const server = await spawnServer({
      args: ['--caps', 'proxy-intercept'],
      env: { NODE_OPTIONS: '--max-old-space-size=64' },
    });
    onTestFinished(() => server.close());
    const path = join(server.outputDir, 'large.har');
    const entry = JSON.stringify(entryOf({}, { text: '<a href="/">日本</a>\n'.repeat(4000) }));
    const count = Math.ceil((80 * MIB) / Buffer.byteLength(entry));
    writeFileSync(path, `{"log": {"entries": [${Array(count).fill(entry).join(',\n          ')}]}`);
    expect((await server.fail('browser_intercept_load', { path })).error).toMatch(/ends in the middle/);
    expect((await server.call('browser_intercept_flows')).flows).toEqual([]);

    appendFileSync(path, '}');
    let loaded;
    const loading = server.send('browser_intercept_load', { path }).then((reply) => (loaded = reply));
    let answers = 0;
    for (; !loaded; answers++) await server.client.ping();
    expect(await loading).toMatchObject({ flow_count: count, dropped: 0 });
    expect(answers).toBeGreaterThan(20);
  }, 120_000);
});
