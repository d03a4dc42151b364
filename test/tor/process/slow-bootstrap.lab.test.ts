import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';
import { childOf } from '../../harness/faults.js';
import { lab } from '../../harness/lab.js';
import { eventually, relayAt, serverForTest } from '../../harness/own-tor.js';

it('answers in time while tor bootstraps, which carries on until a retry works', async () => {
  let open: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  // tor's only way to the lab's relays, which is held shut at first.
  const gate = createServer().on('connect', async ({ url }, socket) => {
    socket.on('error', () => undefined);
    const [address, port] = url.split(':');
    await opened;
    if (!relayAt(address)) return socket.destroy();
    socket.write('HTTP/1.0 200 OK\r\n\r\n');
    pipeline(socket, connect(Number(port), address), socket, () => undefined);
  });
  const folder = mkdtempSync(join(tmpdir(), 'slow-bootstrap-'));
  onTestFinished(() => {
    gate.close();
    rmSync(folder, { recursive: true });
  });
  writeFileSync(join(folder, 'torrc'), `HTTPSProxy 127.0.0.1:${await listenOnLoopback(gate)}\n`);
  const server = await serverForTest({ args: ['--torrc', join(folder, 'torrc'), '--call-timeout', '3'] });

  const progress = [];
  const navigate = () =>
    server.send('browser_navigate', { url: lab.urls.news }, { onprogress: ({ message }) => progress.push(message) });
  await eventually(async () => /Connecting to Tor: \d+%/.test((await navigate()).error));
  expect(progress).toContainEqual(expect.stringMatching(/^Connecting to Tor/));
  const tor = childOf(server, 'tor');
  open();
  await eventually(
    async () => (await server.send('browser_navigate', { url: lab.urls.news, timeout: 60 })).status === 200,
  );
  expect(childOf(server, 'tor')).toEqual(tor);
});
