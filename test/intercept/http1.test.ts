import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { connect, createServer as createTcpServer } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { FlowStore } from '../../src/intercept/flows/store.js';
import { CertificateAuthority } from '../../src/intercept/proxy/authority.js';
import { closed, collect, eventually, sitesAuthority, useRig } from './rig.js';

const rig = useRig();
const GET = 'GET / HTTP/1.1\r\nHost: a.test\r\nConnection: keep-alive\r\n\r\n';
const answering = (answer: (socket) => void) => createTcpServer((socket) => socket.on('data', () => answer(socket)));

describe('SOCKS', () => {
  test('passes on the name and credentials, and shares no connection', async () => {
    await rig.site(
      'a.test',
      createServer((_, response) => response.end('ok')),
    );
    for (const username of ['one.test:0', 'two.test:0'])
      (await rig.open('a.test', 80, { username, password: 'é' })).write(GET);
    const flows = await rig.settled(2);
    expect(rig.dials).toMatchObject([
      { host: 'a.test', port: 80, username: 'one.test:0', password: 'é' },
      { host: 'a.test', port: 80, username: 'two.test:0', password: 'é' },
    ]);
    expect(flows.map((flow) => flow.site).sort()).toEqual(['one.test', 'two.test']);
  });

  test("gives the browser tor's own reply code, and records the explanation", async () => {
    await expect(rig.open('x.onion')).rejects.toMatchObject({ replyCode: 0xf4 });
    expect(rig.flows()).toMatchObject([{ server: { host: 'x.onion' }, error: { code: 'onion_auth_required' } }]);
  });

  test.each([
    ['an HTTP proxy request', Buffer.from('GET http://a.test/ HTTP/1.1\r\n\r\n'), '\x05\xff'],
    ['BIND', Buffer.of(5, 1, 0, 5, 2, 0, 1, 127, 0, 0, 1, 0, 80), '\x05\x00\x05\x07'],
    ['UDP', Buffer.of(5, 1, 0, 5, 3, 0, 1, 127, 0, 0, 1, 0, 80), '\x05\x00\x05\x07'],
  ])('turns away %s', async (_, bytes, reply) => {
    const socket = connect(rig.proxy.port, '127.0.0.1');
    const received = collect(socket);
    socket.write(bytes);
    await closed(socket);
    expect(received.text.slice(0, 4)).toBe(reply);
    expect(rig.dials).toEqual([]);
  });

  test('hands an address to tor like any name, even when it arrives a byte at a time', async () => {
    const socket = connect({ port: rig.proxy.port, host: '127.0.0.1', noDelay: true }).resume();
    const done = closed(socket);
    for (const byte of [5, 1, 0, 5, 1, 0, 4, 0x20, 1, 0x0d, 0xb8, ...Array(11).fill(0), 1, 1, 187]) {
      await new Promise((resolve) => socket.write(Buffer.of(byte), () => setImmediate(resolve)));
    }
    await done;
    expect(rig.dials).toMatchObject([{ host: '2001:db8::1', port: 443, username: '--unknown--:0' }]);
  });

  test('a request for another host still goes to the one that was dialled', async () => {
    await rig.site(
      'a.test',
      createServer((request, response) => response.end(request.url)),
    );
    (await rig.open('a.test')).write('GET http://b.test/x HTTP/1.1\r\nHost: b.test\r\n\r\n');
    expect(String((await rig.settled())[0].response.body.bytes)).toBe('http://b.test/x');
    expect(rig.dials.map((dial) => dial.host)).toEqual(['a.test']);
  });
});

describe('HTTP/1.1', () => {
  test('keeps both heads byte for byte, over a connection that is used twice', async () => {
    const request =
      'POST /a|b?c=%zz HTTP/1.1\r\nhOsT: a.test\r\nX-b: 1\r\nConnection: keep-alive\r\nx-A: \xc3\xa9\r\nX-B: 2\r\nContent-Length: 2\r\n\r\nhi';
    const response =
      'HTTP/1.1 299 Odd One\r\nSet-Cookie: a=1\r\nx-UP: \xc3\xa9\xff\r\nset-cookie: b=2\r\nContent-Length: 3\r\n\r\nabc';
    let seen;
    const site = createTcpServer((socket) => {
      seen = collect(socket);
      socket.on('data', () => seen.text.endsWith('hi') && socket.write(response, 'latin1'));
    });
    await rig.site('a.test', site);
    const browser = await rig.open('a.test');
    const received = collect(browser);
    for (const times of [1, 2]) {
      browser.write(request, 'latin1');
      await eventually(() => expect(received.text).toBe(response.repeat(times)));
    }
    expect(seen.text).toBe(request.repeat(2));
    expect(rig.dials).toHaveLength(1);
    const [flow] = await rig.settled(2);
    expect([flow.request.body.bytes, flow.response.body.bytes].map(String)).toEqual(['hi', 'abc']);
    expect(flow.response.headers.map(([name]) => name)).toEqual(['Set-Cookie', 'x-UP', 'set-cookie', 'Content-Length']);
  });

  test('dials again with the same credentials when the site has hung up', async () => {
    await rig.site(
      'a.test',
      answering((socket) => socket.end('HTTP/1.1 200 OK\r\n\r\nuntil close')),
    );
    const browser = await rig.open('a.test');
    for (const count of [1, 2]) {
      browser.write(GET);
      expect(String((await rig.settled(count)).at(-1).response.body.bytes)).toBe('until close');
    }
    expect(rig.dials.map((dial) => dial.username)).toEqual(['a.test:0', 'a.test:0']);
  });

  test('what a site sends unasked is not taken for the answer to the next request, whose body is not lost', async () => {
    const site = await rig.site(
      'a.test',
      createServer((request, response) => request.pipe(response)),
    );
    const connection = once(site, 'connection');
    const browser = await rig.open('a.test');
    browser.write(GET);
    await rig.settled();
    (await connection)[0].write('HTTP/1.1 408 Timeout\r\nContent-Length: 0\r\n\r\n');
    await closed(rig.dials[0].socket);
    browser.write('POST / HTTP/1.1\r\nHost: a.test\r\nContent-Length: 2\r\n\r\nhi');
    const { response } = (await rig.settled(2))[1];
    expect([response.status, String(response.body.bytes)]).toEqual([200, 'hi']);
  });

  test.each([
    ['HEAD', 'HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n'],
    ['GET', 'HTTP/1.1 304 Not Modified\r\nETag: "\xe9"\r\n\r\n'],
    ['GET', 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nX-Sum: 1\r\n\r\n'],
  ])('relays %s answered by %j', async (method, response) => {
    await rig.site(
      'a.test',
      answering((socket) => socket.write(response, 'latin1')),
    );
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write(GET.replace('GET', method));
    await eventually(() => expect(received.text).toBe(response));
    expect((await rig.settled())[0].error).toBeUndefined();
  });

  test.each([
    [
      'Content-Length: 2\r\nContent-Disposition: attachment; filename="\xe6\x97\xa5"\r\n\r\nok',
      'filename="\xe6\x97\xa5"',
    ],
    ['X-Bad: a\x01b\r\nContent-Length: 2\r\n\r\nok', '\r\n\r\nok'],
    ['Content-Length: 2\n\nok', '\r\n\r\nok'],
    ['Transfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\nX-Bad: \x01\r\n\r\n', 'ok\r\n0\r\n\r\n'],
  ])('relays the odd response %j', async (rest, wanted) => {
    await rig.site(
      'a.test',
      answering((socket) => socket.write(`HTTP/1.1 200 OK\r\n${rest}`, 'latin1')),
    );
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write(GET);
    expect((await rig.settled())[0].error).toBeUndefined();
    await eventually(() => expect(received.text).toContain(wanted));
  });

  test('passes each server-sent event on at once, and hangs up on the site when the browser does', async () => {
    const site = await rig.site('a.test', createServer());
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write(GET);
    const [, response] = await once(site, 'request');
    response.flushHeaders();
    await eventually(() => expect(received.text).toContain('200 OK'));
    response.write('data: 1\n\n');
    await eventually(() => expect(received.text).toContain('data: 1'));
    expect(String(rig.flows()[0].response.body.bytes)).toBe('data: 1\n\n');
    browser.destroy();
    await closed(response);
    expect((await rig.settled())[0].error.code).toBe('request_cancelled');
  });

  test.each([
    ['Content-Length: 9\r\n\r\nabc', /\r\n\r\nabc$/],
    ['Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n', /abc\r\n$/],
  ])('a body cut upstream stays cut: %j', async (rest, ending) => {
    await rig.site(
      'a.test',
      answering((socket) => socket.end(`HTTP/1.1 200 OK\r\n${rest}`)),
    );
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write(GET);
    await closed(browser);
    expect(received.text).toMatch(ending);
    expect(rig.flows()[0].error.code).toBe('connection_broken');
  });

  test('relays all of a body that is too large to keep', async () => {
    rig.store = new FlowStore({ ...rig.store.limits, bodyBytes: 1000 });
    await rig.site(
      'a.test',
      createServer((_, response) => response.end('x'.repeat(3e6) + 'END')),
    );
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write(GET);
    await eventually(() => expect(received.text.slice(-3)).toBe('END'));
    const { body } = (await rig.settled())[0].response;
    expect([body.bytes.length, body.size]).toEqual([1000, 3e6 + 3]);
  });
});

describe('TLS', () => {
  test('offers the browser the protocol that the site chose', async () => {
    await rig.site(
      'a.test',
      createHttpsServer(await sitesAuthority.identityFor('a.test'), (_, response) => response.end('ok')),
    );
    const browser = await rig.openTls('a.test');
    expect(browser.alpnProtocol).toBe('http/1.1');
    browser.write(GET);
    expect((await rig.settled())[0]).toMatchObject({
      request: { scheme: 'https', port: 443 },
      response: { status: 200 },
    });
  });

  test.each([
    ['an unknown issuer', async () => (await CertificateAuthority.create()).identityFor('a.test')],
    ['another name', () => sitesAuthority.identityFor('b.test')],
  ])('refuses a certificate with %s, whatever the environment says', async (_, identity) => {
    vi.stubEnv('NODE_TLS_REJECT_UNAUTHORIZED', '0');
    await rig.site('a.test', createHttpsServer(await identity()));
    await expect(rig.openTls('a.test')).rejects.toThrow(/handshake failure/);
    expect(rig.flows()).toMatchObject([{ error: { code: 'certificate_error' }, tlsFailure: { sni: 'a.test' } }]);
  });

  test('tells a site that speaks no TLS from a bad certificate', async () => {
    await rig.site('a.test', createServer());
    await expect(rig.openTls('a.test')).rejects.toThrow();
    expect(rig.flows()[0].error.code).toBe('tls_error');
  });
});

describe('WebSocket', () => {
  const open = async (options = {}) => {
    const socket = await rig.open('a.test');
    return new WebSocket('ws://a.test/chat', { createConnection: () => socket, ...options });
  };

  test.each([false, true])('records both directions and the close (compression: %s)', async (perMessageDeflate) => {
    const server = await rig.site('a.test', createServer());
    new WebSocketServer({ server, perMessageDeflate }).on('connection', (peer) => {
      peer.send('welcome');
      peer.on('message', (data, binary) => peer.send(data, { binary }));
    });
    const client = await open({ perMessageDeflate });
    await once(client, 'message');
    const long = 'héllo '.repeat(40_000);
    for (const data of [long, long, Buffer.of(0, 255)]) {
      client.send(data);
      expect(Buffer.from(data).equals((await once(client, 'message'))[0])).toBe(true);
    }
    client.close(4001, 'done');
    const [{ websocket, error }] = await rig.settled();
    const side = (fromClient) =>
      websocket.messages
        .filter((m) => m.fromClient === fromClient)
        .map((m) => m.body.bytes.toString(m.binary ? 'hex' : 'utf8'));
    expect(side(true)).toEqual([long, long, '00ff']);
    expect(side(false)).toEqual(['welcome', long, long, '00ff']);
    expect(websocket.close).toEqual({ byClient: true, code: 4001, reason: 'done' });
    expect(error).toBeUndefined();
  });

  test('a refused handshake reaches the browser as the site sent it', async () => {
    await rig.site(
      'a.test',
      answering((socket) => socket.write('HTTP/1.1 403 No\r\nContent-Length: 2\r\n\r\nno')),
    );
    const [, response] = await once(
      (await open()).on('error', () => undefined),
      'unexpected-response',
    );
    expect(response.statusCode).toBe(403);
    expect((await rig.settled())[0].websocket).toBeUndefined();
  });

  test('bytes that are no frames are still passed on, and the flow says so', async () => {
    const head = 'HTTP/1.1 101 Go\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n';
    const site = createTcpServer((socket) =>
      socket.once('data', () => socket.write(`${head}\xff\xff`, 'latin1') && socket.pipe(socket)),
    );
    await rig.site('a.test', site);
    const browser = await rig.open('a.test');
    const received = collect(browser);
    browser.write('GET / HTTP/1.1\r\nHost: a.test\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
    expect((await rig.settled())[0].error.code).toBe('websocket_unreadable');
    browser.write('z'.repeat(500_000));
    await eventually(() => expect(received.text.length).toBe(head.length + 500_002));
  });
});
