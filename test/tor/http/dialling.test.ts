import { createServer } from 'node:net';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';
import { spawnServer, type TestServer } from '../../harness/server.js';

const STUCK = 'http://stuck.test/';
let dials: { closed: boolean }[];
let server: TestServer;

// A tor that connects to any host but one, for which it tries without end.
const socks = createServer((socket) => {
  const steps = [
    () => socket.write(Buffer.of(5, 2)),
    () => socket.write(Buffer.of(1, 0)),
    (request: Buffer) => {
      if (!request.includes('stuck.test')) return socket.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
      const dial = { closed: false };
      dials.push(dial);
      socket.on('close', () => (dial.closed = true));
    },
    () => socket.end('HTTP/1.1 201 Created\r\nContent-Length: 0\r\nConnection: close\r\n\r\n'),
  ];
  socket.on('error', () => undefined).on('data', (data: Buffer) => steps.shift()?.(data));
});

beforeAll(async () => {
  server = await spawnServer({ args: ['--tor-socks', `${await listenOnLoopback(socks)}`, '--caps', 'http-over-tor'] });
  await server.call('tor_http_request', { url: 'http://open.test/' });
}, 60_000);
beforeEach(() => void (dials = []));
afterAll(() => Promise.all([server.close(), socks.close()]));

const dialBecomes = (closed: boolean) => expect.poll(() => dials, { timeout: 15_000 }).toEqual([{ closed }]);

it('ends the dial at the time-out, and says how far a sequence got', async () => {
  const requests = [
    { method: 'POST', url: 'http://open.test/' },
    { url: STUCK, timeout: 1 },
  ];
  expect(await server.fail('tor_http_sequence', { requests })).toMatchObject({
    code: 'timeout',
    failed_index: 1,
    completed: [{ status: 201 }],
  });
  await dialBecomes(true);
});

it('ends the dial when the call is cancelled', async () => {
  const cancel = new AbortController();
  const call = server.send('tor_http_request', { url: STUCK }, { signal: cancel.signal });
  await dialBecomes(false);
  cancel.abort();
  await expect(call).rejects.toThrow();
  await dialBecomes(true);
});

it('ends the dial at a new identity', async () => {
  const call = server.fail('tor_http_request', { url: STUCK });
  await dialBecomes(false);
  await server.call('tor_new_identity');
  expect((await call).code).toBe('cancelled');
  await dialBecomes(true);
});
