import { once } from 'node:events';
import { constants, createSecureServer } from 'node:http2';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { headerObject } from '../../src/intercept/proxy/http2-parts.js';
import { closed, eventually, sitesAuthority, useRig } from './rig.js';

const rig = useRig();

async function connected(onStream) {
  const site = createSecureServer(await sitesAuthority.identityFor('a.test'));
  site.on('stream', (stream, ...rest) =>
    onStream(
      stream.on('error', () => undefined),
      ...rest,
    ),
  );
  await rig.site('a.test', site);
  return rig.openHttp2('a.test');
}

test('relays heads in order, bodies and trailers, and adds nothing', async () => {
  let seen;
  const browser = await connected((stream, _fields, _flags, raw) => {
    seen = raw;
    stream.respond(
      { ':status': 201, 'x-z': '1', 'set-cookie': ['a=1', 'b=2'], 'x-a': '\xe9' },
      { sendDate: false, waitForTrailers: true },
    );
    stream.once('wantTrailers', () => stream.sendTrailers({ 'grpc-status': '0' })).pipe(stream);
  });
  const sent = Buffer.alloc(1e6, 'abc');
  const stream = browser
    .request({ ':method': 'POST', ':path': '/p?q', 'x-z': '1', cookie: ['a=1', 'b=2'], 'x-a': '2' })
    .end(sent);
  const [[, , raw], [trailers], body] = await Promise.all([
    once(stream, 'response'),
    once(stream, 'trailers'),
    buffer(stream),
  ]);
  expect(seen.slice(8)).toEqual(['x-z', '1', 'cookie', 'a=1', 'cookie', 'b=2', 'x-a', '2']);
  expect(raw).toEqual([':status', '201', 'x-z', '1', 'set-cookie', 'a=1', 'set-cookie', 'b=2', 'x-a', '\xe9']);
  expect(trailers['grpc-status']).toBe('0');
  expect(body.equals(sent)).toBe(true);
  const [flow] = await rig.settled();
  expect(flow).toMatchObject({
    request: { path: '/p?q', httpVersion: 'HTTP/2.0' },
    response: { trailers: [['grpc-status', '0']] },
  });
  expect([flow.request, flow.response].map((message) => message.body.bytes.equals(sent))).toEqual([true, true]);
});

test('carries many streams, bodiless ones too, over one connection', async () => {
  const browser = await connected((stream, fields) => {
    stream.respond({ ':status': Number(fields[':path'].slice(1)), 'content-length': 2 });
    if (!stream.writableEnded) stream.end('ok');
  });
  const kinds = [
    ['GET', 200, 'ok'],
    ['HEAD', 200, ''],
    ['GET', 304, ''],
  ];
  const requests = Array.from({ length: 300 }, (_, index) => kinds[index % 3]);
  const bodies = await Promise.all(
    requests.map(([method, status]) => buffer(browser.request({ ':method': method, ':path': `/${status}` }))),
  );
  expect(bodies.map(String)).toEqual(requests.map(([, , body]) => body));
  expect((await rig.settled(300)).filter((flow) => flow.error)).toEqual([]);
  expect(rig.dials).toHaveLength(1);
});

test.each([
  ['the stream is reset', (stream) => stream.destroy(new Error('cut'))],
  ['the connection drops', () => rig.dials[0].socket.destroy()],
  ['the site goes away with an error', (stream) => stream.session.destroy(new Error('cut'))],
  ['the site goes away without one', (stream) => stream.session.destroy()],
  ['the stream is reset with no error code', (stream) => stream.destroy()],
])('a body is cut for the browser too when %s', async (_, cut) => {
  let upstream;
  const browser = await connected((stream) => {
    upstream = stream;
    stream.respond();
    stream.write('abc');
  });
  const stream = browser.request().on('error', () => undefined);
  await once(stream, 'data');
  cut(upstream);
  await closed(stream);
  expect(stream.rstCode).not.toBe(constants.NGHTTP2_NO_ERROR);
  expect((await rig.settled())[0].error.code).toBe('connection_broken');
});

test('a whole body is not lost when the connection fails before a slow browser has read it', async () => {
  let delivered;
  const browser = await connected((stream) => {
    const { session } = stream;
    stream.respond();
    // The answer to a ping shows that the proxy has taken in all that came before it.
    stream
      .end(Buffer.alloc(1e6))
      .resume()
      .once('close', () => session.ping(() => (delivered = session)));
  });
  const stream = browser.request();
  await eventually(() => expect(delivered).toBeDefined());
  delivered.destroy(new Error('gone'));
  await eventually(() => expect(browser.closed).toBe(true));
  expect((await buffer(stream)).length).toBe(1e6);
  expect((await rig.settled())[0].error).toBeUndefined();
});

test('a refusal that invites a retry keeps its code', async () => {
  const browser = await connected((stream) => stream.close(constants.NGHTTP2_REFUSED_STREAM));
  const stream = browser.request().on('error', () => undefined);
  await closed(stream);
  expect(stream.rstCode).toBe(constants.NGHTTP2_REFUSED_STREAM);
});

test('an upload that the browser abandons is not finished for it', async () => {
  let upstream;
  const browser = await connected((stream) => (upstream = stream.resume()));
  const stream = browser.request({ ':method': 'POST' }).on('error', () => undefined);
  stream.write('half');
  await eventually(() => expect(upstream).toBeDefined());
  stream.destroy(new Error('gone'));
  await closed(upstream);
  expect(upstream.rstCode).toBe(constants.NGHTTP2_CANCEL);
  const [flow] = await rig.settled();
  expect([flow.error.code, flow.request.endedAt]).toEqual(['request_cancelled', undefined]);
});

test('disconnecting closes the streams through tor', async () => {
  const browser = await connected((stream) => stream.respond());
  await once(
    browser.request().on('error', () => undefined),
    'response',
  );
  rig.proxy.disconnectAll();
  await eventually(() => expect(rig.dials[0].socket.destroyed).toBe(true));
});

test('repeats of a header that Node sends only once are folded', () => {
  const headers = [
    ['x-content-type-options', 'nosniff'],
    ['age', '1'],
    ['x-content-type-options', 'nosniff'],
    ['age', '2'],
  ];
  expect(headerObject(headers)).toEqual({ 'x-content-type-options': 'nosniff', age: '1, 2' });
});
