import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { parseEvent, TorConnectionError, TorControl, TorMapAddressError } from '../../../src/tor/control/index.js';
import { fakeControl } from './fake-control.js';

it('leaves out a count that is no number, and a CACHED that is not given', () => {
  expect(parseEvent('650 CLIENTS_SEEN CountrySummary=us=8,de,fr=x\r\n')).toHaveProperty('countries', { us: 8 });
  expect(parseEvent('650 ADDRMAP a.test 192.0.2.1 NEVER\r\n')).toHaveProperty('cached', undefined);
  expect(parseEvent('650 ADDRMAP a.test 192.0.2.1 NEVER CACHED="NO"\r\n')).toHaveProperty('cached', false);
});

it.skipIf(process.platform !== 'linux')('finds a cookie whose path is in Latin-1', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'cookie-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(Buffer.from(`${folder}/caf\xe9`, 'latin1'), Buffer.alloc(32, 0xab));
  const tor = await fakeControl(undefined, `METHODS=COOKIE COOKIEFILE="${folder}/caf\\351"`);
  await TorControl.connect(tor);
  expect(tor.received.at(-1).toLowerCase()).toBe(`authenticate ${'ab'.repeat(32)}`);
});

it('says what a partly refused MAPADDRESS did map', async () => {
  const tor = await fakeControl((line) =>
    line.startsWith('MAPADDRESS') ? '512-syntax error: invalid address\r\n250 a.test=b.test\r\n' : undefined,
  );
  const control = await TorControl.connect(tor);
  const error = await control.mapAddress({ 'x.test': '@', 'a.test': 'b.test' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TorMapAddressError);
  expect(error).toMatchObject({ mapped: { 'a.test': 'b.test' }, failures: ['syntax error: invalid address'] });
});

it('talks over a given socket, and traces all but the password', async () => {
  const tor = await fakeControl(undefined, 'METHODS=HASHEDPASSWORD');
  const traced: string[] = [];
  const socket = connect(tor.port, '127.0.0.1');
  const control = await TorControl.connect({ socket, password: 'hush', trace: (...all) => traced.push(all.join(' ')) });
  await control.signal('NEWNYM');
  expect(traced.slice(-4).map((line) => line.trim())).toEqual([
    'sent AUTHENTICATE [secret]',
    'received 250 OK',
    'sent SIGNAL NEWNYM',
    'received 250 OK',
  ]);
  control.close();
  expect(socket.destroyed).toBe(true);
});

it('waits for one event, until a signal or the end of the connection', async () => {
  const tor = await fakeControl((line) =>
    line === 'SETEVENTS BW' ? '250 OK\r\n650 BW 1 0\r\n650 BW 2 0\r\n' : undefined,
  );
  const control = await TorControl.connect(tor);
  expect(await control.waitForEvent('BW', { matches: ({ read }) => read > 1 })).toMatchObject({ read: 2 });
  await expect.poll(() => tor.received.at(-1)).toBe('SETEVENTS');
  await expect(control.waitForEvent('CIRC', { signal: AbortSignal.timeout(10) })).rejects.toThrow(/timeout/);
  const waiting = control.waitForEvent('CIRC');
  tor.hangUp();
  await expect(waiting).rejects.toBeInstanceOf(TorConnectionError);
});

it.each([
  ['that is done', 100, ''],
  ['to come', 50, '650 STATUS_CLIENT NOTICE BOOTSTRAP PROGRESS=100\r\n'],
])('waits for a bootstrap %s', async (_when, percent, event) => {
  const phase = `250-status/bootstrap-phase=NOTICE BOOTSTRAP PROGRESS=${percent}\r\n250 OK\r\n`;
  const control = await TorControl.connect(
    await fakeControl((line) => (line.startsWith('GETINFO') ? phase + event : undefined)),
  );
  await expect(control.waitForBootstrap()).resolves.toBeUndefined();
});
