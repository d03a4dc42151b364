import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { harPieces } from '../../src/intercept/archive/har-write.js';
import { mitmproxyRecord } from '../../src/intercept/archive/mitmproxy-write.js';
import { encode } from '../../src/intercept/archive/tnetstring.js';
import { decode, textOf } from '../../src/intercept/flows/decode.js';
import { maskFlow } from '../../src/intercept/flows/mask.js';
import { flowsIn } from './flows-in.js';
import { harFaults } from './har-schema.js';
import { bodyOf, sampleFlow, sampleFlows } from './samples.js';

const folder = mkdtempSync(join(tmpdir(), 'archive-'));
afterAll(() => rmSync(folder, { recursive: true }));

const writers = {
  har: (flows) => Buffer.from([...harPieces(flows)].join('')),
  mitmproxy: (flows) => Buffer.concat(flows.map(mitmproxyRecord)),
};
function load(content) {
  writeFileSync(join(folder, 'file'), content);
  return flowsIn(join(folder, 'file'));
}
/** Flows with their bodies as plain, decoded data. */
function comparable(flows) {
  const plain = (message) => {
    const { body } = decode({ headers: [], ...message });
    return { ...message, body: { hex: body.bytes.toString('hex'), missing: body.missing } };
  };
  return flows.map(({ request, response, websocket, ...flow }) => ({
    ...flow,
    source: undefined,
    request: plain(request),
    response: response && plain(response),
    websocket: websocket && { ...websocket, messages: websocket.messages.map(plain) },
  }));
}

describe.each(['har', 'mitmproxy'])('%s', (format) => {
  const write = writers[format];

  test('gives back what was saved, also when saved a second time', async () => {
    const archive = await load(write(sampleFlows()));
    expect(archive).toMatchObject({ format, skipped: 0 });
    expect(comparable(archive.flows)).toEqual(comparable(sampleFlows()));
    expect(comparable((await load(write(archive.flows))).flows)).toEqual(comparable(sampleFlows()));
    expect((await load(write([]))).flows).toEqual([]);
  });

  test('a flow that was still under way does not come back as whole', async () => {
    const open = sampleFlow(1, { request: { endedAt: undefined }, response: { endedAt: undefined } });
    expect(comparable((await load(write([open]))).flows)).toEqual(comparable([open]));
  });

  // These files are what users hold. They are never written again.
  test('opens the file that version 1 saved', async () => {
    const { flows } = await flowsIn(fileURLToPath(new URL(`fixtures/version-1.${format}`, import.meta.url)));
    expect(comparable(flows)).toEqual(comparable(sampleFlows()));
  });

  test('refuses a file that was cut, or saved by a later release', async () => {
    const file = write(sampleFlows());
    await expect(load(file.subarray(0, -9))).rejects.toThrow(/nothing was loaded/);
    const later = file
      .toString('latin1')
      .replace('"version":1,', '"version":2,')
      .replace('version;1:1#', 'version;1:2#');
    await expect(load(Buffer.from(later, 'latin1'))).rejects.toThrow(/newer torbrowser-mcp/);
  });

  test('holds no secret, however it was encoded, and leaves the rest as it was sent', async () => {
    const secret = 'pä55word';
    const wire = Buffer.from(secret).toString('latin1');
    const upload = Buffer.concat([Buffer.of(255, 0), Buffer.from(secret), Buffer.of(254)]);
    const flow = sampleFlow(1, {
      request: { path: `/${wire}`, headers: [['X-Key', wire]], body: bodyOf(upload) },
      response: { headers: [['Content-Encoding', 'gzip']], body: bodyOf(gzipSync(`is ${secret}`)) },
      websocket: { messages: [{ fromClient: true, binary: true, body: bodyOf(secret), at: 1 }], dropped: 0 },
    });
    const mask = (text) => text.replaceAll(secret, 'HIDDEN');
    const [{ request, response, websocket }] = (await load(write([maskFlow(flow, mask)]))).flows;
    const bodies = [request.body, decode(response).body, websocket.messages[0].body];
    expect([request.path, request.headers]).toEqual(['/HIDDEN', [['X-Key', 'HIDDEN']]]);
    expect(bodies.map((body) => body.bytes.toString('latin1'))).toEqual(['\xff\0HIDDEN\xfe', 'is HIDDEN', 'HIDDEN']);
    expect(write(sampleFlows().map((clean) => maskFlow(clean, mask)))).toEqual(write(sampleFlows()));
  });
});

test('an empty HAR file is not taken for an archive of no flows', async () => {
  writeFileSync(join(folder, 'empty.har'), '');
  await expect(flowsIn(join(folder, 'empty.har'))).rejects.toThrow(/it is empty/);
});

test('our HAR passes the HAR schema', () => {
  const har = JSON.parse(String(writers.har(sampleFlows())));
  expect(harFaults(har)).toBeNull();
  expect(har.log.entries[0].response.content.text).toBe('héllo\r\nwörld');
  har.log.entries[0].request.url = har.log.entries[0].request._urlAsSent;
  expect(harFaults(har)).toMatchObject([{ keyword: 'format' }]);
});

test("skips the records of mitmproxy's that are not HTTP", async () => {
  expect(await load(Buffer.concat([encode({ type: 'tcp' }), mitmproxyRecord(sampleFlow(1))]))).toMatchObject({
    skipped: 1,
    flows: [{}],
  });
});

describe('HAR from a browser', () => {
  const entry = (request, response = {}) => ({
    startedDateTime: '2026-03-01T12:00:00.000+01:00',
    time: null,
    request: { method: 'GET', url: 'https://a.test/', ...request },
    response: { status: 200, ...response },
  });
  const entries = [
    entry(
      { url: 'https://a.test/ü?q#top', httpVersion: 'h2', headers: [{ name: ':method', value: 'GET' }] },
      {
        headers: [
          { name: 'content-encoding', value: 'br' },
          { name: 'content-type', value: 'text/html; charset=shift_jis' },
          { name: 'set-cookie', value: 'a=1\nb=2' },
        ],
        content: { text: '日本' },
      },
    ),
    entry({ url: 'data:,x' }),
    entry(
      {
        method: 'POST',
        postData: { mimeType: 'application/x-www-form-urlencoded', params: [{ name: 'a', value: 'b c' }] },
      },
      { content: { size: 900 } },
    ),
    entry({ method: 'POST', bodySize: 12 }, { status: 0, _error: 'net::ERR_FAILED' }),
    {
      ...entry({ url: 'wss://a.test/live' }, { status: 101 }),
      _webSocketMessages: [{ type: 'receive', time: 1, opcode: 1, data: 'hi' }],
    },
  ];
  const json = JSON.stringify({ log: { entries } }, null, 2);

  test('is read with its quirks', async () => {
    const { flows, skipped } = await load(json);
    const [page, form, failed, socket] = flows;
    expect(skipped).toBe(1);
    expect(page.request).toMatchObject({
      path: '/%C3%BC?q',
      httpVersion: 'HTTP/2.0',
      headers: [],
      startedAt: 1_772_362_800,
    });
    expect(page.response.headers.slice(2)).toEqual([
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
    ]);
    expect([String(form.request.body.bytes), form.response.body.missing]).toEqual(['a=b+c', 900]);
    expect([failed.response, failed.error.message, failed.request.body.missing]).toEqual([
      undefined,
      'net::ERR_FAILED',
      12,
    ]);
    expect([socket.request.scheme, String(socket.websocket.messages[0].body.bytes)]).toEqual(['https', 'hi']);
    for (const { response } of [
      page,
      (await load(writers.har([page]))).flows[0],
      (await load(writers.mitmproxy([page]))).flows[0],
    ]) {
      expect(decode(response).problem).toBeUndefined();
      expect(textOf(response)).toBe('日本');
    }
  });

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${json}`)],
    ['UTF-16LE and CRLF', Buffer.from(`\ufeff${json.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${json}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(json, 'utf16le')],
  ])('with %s loads like a clean one', async (_, bytes) => {
    expect(comparable((await load(bytes)).flows)).toEqual(comparable((await load(json)).flows));
  });

  test.each([
    ['private words', /not valid JSON\.$/],
    ['{"cookies":[]}', /some other JSON/],
    [json.replace('2026-03-01T', 'yesterday'), /entries\.0\.startedDateTime/],
    [Buffer.from(json, 'latin1'), /Save it as UTF-8/],
  ])('a wrong file is refused with the cause: %#', async (content, cause) => {
    await expect(load(content)).rejects.toThrow(cause);
  });
});
