import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mitmproxyRecord } from '../../src/intercept/archive/mitmproxy-write.js';
import { spawnServer, type TestServer } from '../harness/server.js';
import { bodyOf, sampleFlow, sampleFlows } from './samples.js';

// Loaded flows need neither tor nor a browser.
let server: TestServer;
beforeAll(async () => {
  server = await spawnServer({
    args: ['--caps', 'proxy-intercept', '--unsafe', '--max-reply-chars', '8000', '--blocked-hosts', 'b.test'],
  });
});
afterAll(() => server.close());

async function holding(flows) {
  await server.call('browser_intercept_stop');
  writeFileSync(join(server.outputDir, 'in.mitm'), Buffer.concat(flows.map(mitmproxyRecord)));
  return server.call('browser_intercept_load', { path: 'in.mitm' });
}
const list = (input = {}) => server.call('browser_intercept_flows', input);
const read = (number, input = {}) =>
  server.call('browser_intercept_flow', { flow_id: sampleFlow(number).id, ...input });

/** Follows `next_offset` to the end. No page may need the last-resort cut of the reply budget. */
async function pagesOf(number) {
  const pages = [await read(number)];
  while (pages.at(-1).truncated) pages.push(await read(number, { offset: pages.at(-1).next_offset }));
  expect(pages.filter((page) => page.shortened)).toEqual([]);
  expect(pages.length).toBeGreaterThan(2);
  return pages;
}

test('warns on stderr, and reports the proxy and its CA', async () => {
  await expect
    .poll(server.stderr)
    .toMatch(/Plaintext is visible to this process, and sites see a TLS client that is not Tor Browser/);
  expect(await server.call('browser_intercept_start')).toEqual({
    started: true,
    intercept_port: expect.any(Number),
    ca_fingerprint: expect.stringMatching(/^[\da-f]{64}$/),
    since: expect.any(Number),
  });
});

test('a flow has the documented shape, with and without bodies', async () => {
  await holding(sampleFlows());
  const [brief] = (await list()).flows;
  expect(brief).toMatchObject({
    id: sampleFlow(1).id,
    complete: true,
    request: {
      method: 'POST',
      url: 'https://a.test/a|b?q=[1]&r=%zz',
      scheme: 'https',
      port: 443,
      request_body_truncated: true,
    },
    response: { status_code: 200, reason: 'OK', http_version: 'HTTP/1.1', response_body_truncated: true },
    error: null,
    server_address: ['a.test', 443],
  });
  expect(brief.response).not.toHaveProperty('body');
  const { request, response } = await read(1);
  expect([request.body, response.body, response.headers[2]]).toEqual(['name=Zoë', 'héllo\r\nwörld', ['X-Name', 'Zoë']]);
  expect(response).not.toHaveProperty('response_body_truncated');
  expect((await read(1, { max_body_bytes: 2 })).response).toMatchObject({ body: 'h', response_body_truncated: true });
  expect((await list({ include_bodies: true, max_body_bytes: 2 })).flows[0].response.body).toBe('h');
  expect((await read(1, { include_bodies: false })).response).not.toHaveProperty('body');
  expect((await read(2)).response).toMatchObject({
    body: { base64: 'iVAA' },
    bytes_not_kept: 5000,
    response_body_truncated: true,
  });
  expect(await read(3)).toMatchObject({ request: { body: null }, response: { body: '日本' } });
  expect((await read(6)).response.body_note).toMatch(/could not be decoded/);
});

test.each([
  [{ host: 'A.TE' }, [1, 2, 3, 4, 5, 6]],
  [{ host: 'other' }, []],
  [{ method: 'put' }, [2]],
  [{ status_code: 101 }, [5]],
  [{ url_contains: 'Q=[1]' }, [1]],
  [{ body_contains: 'WÖRLD' }, [1]],
  [{ body_contains: '日本' }, [3]],
  [{ body_contains: 'pïng' }, [5]],
  [{ body_contains: 'Zoë', method: 'GET' }, []],
])('the filter %j finds flows %j', async (filter, numbers) => {
  await holding(sampleFlows());
  expect((await list(filter)).flows.map(({ id }) => id)).toEqual(numbers.map((number) => sampleFlow(number).id));
});

test('paging by next_since gives each flow once, within the budget', async () => {
  const flows = Array.from({ length: 60 }, (_, index) =>
    sampleFlow(index, { response: { body: bodyOf('"'.repeat(index * 99)) } }),
  );
  const loaded = await holding(flows);
  for (const include_bodies of [false, true]) {
    const ids = [];
    for (let page: any = { next_since: loaded.since, truncated: true }; page.truncated;) {
      page = await list({ since: page.next_since, include_bodies });
      expect(page.shortened).toBeUndefined();
      ids.push(...page.flows.map(({ id }) => id));
    }
    expect(ids).toEqual(flows.map(({ id }) => id));
  }
  expect(await list({ since: loaded.since, limit: 0 })).toMatchObject({
    count: 0,
    total: 60,
    next_since: loaded.since,
  });
});

test('long bodies and message lists can be read whole, in pages or from a file', async () => {
  const text = '😀"\n'.repeat(5000);
  const binary = Buffer.alloc(20_000, Buffer.of(0, 1, 255));
  const messages = Array.from({ length: 200 }, (_, index) => ({
    fromClient: true,
    binary: false,
    body: bodyOf(`m${index}`),
    at: 1,
  }));
  await holding([
    sampleFlow(1, {
      request: { body: bodyOf(text) },
      response: { headers: [['content-encoding', 'gzip']], body: bodyOf(gzipSync(text)) },
    }),
    sampleFlow(2, { response: { body: bodyOf(binary) } }),
    sampleFlow(3, { websocket: { messages, dropped: 5 } }),
  ]);
  expect((await pagesOf(1)).map((page) => page.response.body).join('')).toBe(text);
  expect(Buffer.concat((await pagesOf(2)).map((page) => Buffer.from(page.response.body.base64, 'base64')))).toEqual(
    binary,
  );
  const shown = (await pagesOf(3)).flatMap((page) => page.websocket.messages);
  expect(shown.map(({ index, body }) => [index, body])).toEqual(messages.map((_, index) => [index + 5, `m${index}`]));
  const saved = JSON.parse(readFileSync((await read(1, { filename: 'flow.json' })).path, 'utf8'));
  expect([saved.request.body, saved.response.body]).toEqual([text, text]);
  const listed = await list({ filename: 'flows.json', include_bodies: true });
  expect(JSON.parse(readFileSync(listed.path, 'utf8')).flows[2].websocket.messages).toHaveLength(200);
});

test('what the server masks cannot be had by cutting, searching or saving', async () => {
  const code = `session.redactor.add((text) => text.replaceAll('hunter2', 'HIDDEN'))`;
  await server.call('browser_run_node_unsafe', { code });
  const response = { headers: [['content-encoding', 'gzip']], body: bodyOf(gzipSync('hunter2')) };
  await holding([sampleFlow(1, { request: { path: '/hunter2', body: bodyOf('\0hunter2') }, response })]);
  expect((await read(1, { max_body_bytes: 4 })).response.body).toBe('HIDD');
  expect(atob((await read(1)).request.body.base64)).toBe('\0HIDDEN');
  for (const filter of ['body_contains', 'url_contains']) expect((await list({ [filter]: 'hunt' })).total).toBe(0);
  for (const name of ['masked.har', 'masked.flows']) {
    const file = readFileSync((await server.call('browser_intercept_save', { path: name })).path, 'latin1');
    expect(file).toContain('HIDDEN');
    for (const form of ['hunter2', btoa('\0hunter2'), '\x1f\x8b']) expect(file).not.toContain(form);
  }
});

test('says how many flows the buffer dropped', async () => {
  const flows = Array.from({ length: 10_003 }, (_, index) => sampleFlow(index));
  expect(await holding(flows)).toMatchObject({ flow_count: 10_003, dropped: 3 });
  expect(await list({ limit: 1 })).toMatchObject({ total: 10_000, dropped: 3, flows: [{ id: flows[3].id }] });
  expect(await server.call('browser_intercept_stop')).toMatchObject({ stopped: true, flows_collected: 10_000 });
  expect(await list()).toMatchObject({ total: 0, dropped: 0 });
});

test.each([
  ['sub/a.HAR', 'har'],
  ['a.flows', 'mitmproxy'],
])('saves %s as %s, and loading it again adds copies', async (name, format) => {
  await holding(sampleFlows());
  const saved = await server.call('browser_intercept_save', { path: name });
  expect(saved).toMatchObject({
    path: join(server.outputDir, name),
    bytes: statSync(saved.path).size,
    format,
    flow_count: 6,
  });
  expect(await server.call('browser_intercept_load', { path: saved.path })).toMatchObject({ format, flow_count: 6 });
  expect((await list({ limit: 0 })).total).toBe(12);
});

test.each([
  ['browser_intercept_flow', { flow_id: 'none' }, 'flow_not_found'],
  ['browser_intercept_save', { path: '../a.har' }, 'path_not_allowed'],
  ['browser_intercept_load', { path: 'none.har' }, 'file_not_found'],
  ['browser_intercept_replay', { flow_id: sampleFlow(1).id, url: 'https://www.b.test/' }, 'host_not_allowed'],
  ['browser_intercept_replay', { flow_id: sampleFlow(1).id, body: '', body_base64: '' }, 'invalid_argument'],
  ['browser_intercept_replay', { flow_id: sampleFlow(1).id, body_base64: 'no!' }, 'invalid_argument'],
])('%s refuses %j and keeps the flows', async (tool, input, code) => {
  await holding(sampleFlows());
  expect((await server.fail(tool, input)).code).toBe(code);
  expect((await list({ limit: 0 })).total).toBe(6);
});
