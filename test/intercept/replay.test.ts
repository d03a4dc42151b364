import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createServer as createHttpsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Body } from '../../src/intercept/flows/body.js';
import { planReplay } from '../../src/intercept/replay/plan.js';
import { sendReplay } from '../../src/intercept/replay/send.js';
import { ToolError } from '../../src/common/errors.js';
import { sitesAuthority, useRig } from './rig.js';
import { bodyOf, sampleFlow } from './samples.js';

const rig = useRig();
const echo = async (request, response) => {
  const { httpVersion: version, method, url, rawHeaders: headers } = request;
  response.end(JSON.stringify({ version, method, url, headers, body: await text(request) }));
};
const original = (request = {}) => {
  const headers = [
    ['cookie', 'a=1'],
    ['x-old', '1'],
    ['cookie', 'b=2'],
    ['content-length', '3'],
    ['te', 'trailers'],
  ];
  return sampleFlow(1, {
    request: { method: 'POST', httpVersion: 'HTTP/2.0', headers, body: bodyOf('old'), ...request },
  });
};
function replay(flow, changes = {}, signal = AbortSignal.timeout(20_000)) {
  const plan = planReplay(flow, changes);
  return sendReplay(plan, { site: 'a.test', dial: () => rig.dial(plan.head, {}) }, rig.store, signal);
}
const echoed = (flow) => JSON.parse(flow.error?.message ?? flow.response.body.bytes);

test('sends a changed copy over HTTP/2, and closes its connection', async () => {
  await rig.site('a.test', createSecureServer(await sitesAuthority.identityFor('a.test'), echo));
  const changes = { method: 'PUT', setHeaders: { 'X-New': '2' }, removeHeaders: ['X-OLD'], body: Buffer.from('newer') };
  const seen = echoed(await replay(original(), changes));
  expect(seen).toMatchObject({ version: '2.0', method: 'PUT', url: '/1', body: 'newer' });
  expect(seen.headers.slice(8)).toEqual([
    'cookie',
    'a=1',
    'cookie',
    'b=2',
    'content-length',
    '5',
    'te',
    'trailers',
    'x-new',
    '2',
  ]);
  expect(rig.dials[0].socket.destroyed).toBe(true);
});

test.each([
  [undefined, '1.1'],
  ['HTTP/1.1', '1.1'],
  ['HTTP/1.0', '1.0'],
])('with version %s an HTTP/1 site gets %s, and the flow shows what it got', async (httpVersion, version) => {
  await rig.site('a.test', createHttpsServer(await sitesAuthority.identityFor('a.test'), echo));
  const flow = await replay(original(), { httpVersion });
  expect(echoed(flow)).toMatchObject({ version, body: 'old', headers: flow.request.headers.flat() });
  expect(flow.request.httpVersion).toBe(`HTTP/${version}`);
  expect(flow.request.headers.slice(0, 2)).toEqual([
    ['Host', 'a.test'],
    ['cookie', 'a=1; b=2'],
  ]);
});

test('does not quietly fall back from a version that was asked for', async () => {
  await rig.site('a.test', createHttpsServer(await sitesAuthority.identityFor('a.test'), echo));
  expect((await replay(original(), { httpVersion: 'HTTP/2.0' })).error.code).toBe('http2_unavailable');
});

test('a failure is a flow that can be replayed in turn', async () => {
  await rig.site('a.test', createHttpsServer(await sitesAuthority.identityFor('b.test'), echo));
  const flow = await replay(original());
  expect([flow.error.code, String(planReplay(flow, {}).body)]).toEqual(['certificate_error', 'old']);
  expect(rig.flows()).toEqual([flow]);
});

test('stops waiting when told to', async () => {
  const stop = new AbortController();
  await rig.site(
    'a.test',
    createServer(() => stop.abort(new ToolError('timeout', 'Too slow.'))),
  );
  expect((await replay(original({ scheme: 'http', port: 80 }), {}, stop.signal)).error.code).toBe('timeout');
});

test.each([
  ['https://a.test:8443/x', 'first.test', []],
  ['https://b.test/x', undefined, ['cookie']],
  ['http://a.test/x', 'first.test', ['cookie']],
])('a copy for %s has the site %s and withholds %j', (url, site, withheldHeaders) => {
  const plan = planReplay(original(), { url });
  expect(plan).toMatchObject({ site, withheldHeaders });
  expect(plan.head.headers[0]).toEqual(['Host', new URL(url).host]);
  expect(plan.head.headers.some(([name]) => name === 'cookie')).toBe(withheldHeaders.length === 0);
});

test('a body that a HAR file held decoded goes out without its old coding', () => {
  const flow = original({ headers: [['Content-Encoding', 'gzip']], body: Body.of(Buffer.from('plain'), 'utf8') });
  expect(planReplay(flow, {}).head.headers).toEqual([
    ['Host', 'a.test'],
    ['Content-Length', '5'],
  ]);
});

test('the host that is dialled is the one that the URL shows', () => {
  expect(planReplay(original({ host: 'a.test/.b.test' }), {}).head.host).toBe('a.test');
});

test.each([
  [{}, { url: 'file:///x' }, /absolute http/],
  [{}, { url: '/relative' }, /absolute http/],
  [{}, { url: 'https://u:p@a.test/' }, /user name/],
  [{}, { url: 'http://a.test/', httpVersion: 'HTTP/2.0' }, /needs an https/],
  [{}, { setHeaders: { a: 'b\r\nc: d' } }, /forbids/],
  [{}, { setHeaders: { 'a b': 'c' } }, /forbids/],
  [{}, { setHeaders: { 'Content-Length': '1' } }, /follows from the body/],
  [{ path: '.b.test/' }, {}, /no valid path/],
  [{ endedAt: undefined }, {}, /not kept whole/],
  [{ method: 'CONNECT' }, {}, /Pass method/],
  [{ body: bodyOf('par', 4) }, {}, /not kept whole/],
])('refuses %j with %j', (request, changes, why) => {
  expect(() => planReplay(original(request), changes)).toThrow(why);
});
