import { createHmac, randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, describe, expect, it, vi } from 'vitest';
import {
  quote,
  TorArgumentError,
  TorAuthenticationError,
  TorConnectionError,
  TorControl,
  TorProtocolError,
  TorTimeoutError,
} from '../../../src/tor/control/index.js';
import { fakeControl } from './fake-control.js';

describe('replies', () => {
  it('parses one that comes a byte at a time behind an event', async () => {
    const tor = await fakeControl(async (line, socket) => {
      if (!line.startsWith('GETINFO')) return undefined;
      for (const byte of Buffer.from(
        '650 BW 1 2\r\n250+text=\r\n..dot\r\n250 OK\r\né\r\n.\r\n250-b=x=y\r\n250 OK\r\n',
      )) {
        socket.write(Buffer.of(byte));
        await nextTurn();
      }
      return null;
    });
    const control = await TorControl.connect(tor);
    const events = [];
    await control.subscribe(['BW'], (event) => events.push(event));
    expect(await control.getInfo(['text', 'b'])).toEqual({ text: '.dot\n250 OK\né', b: 'x=y' });
    expect(events).toMatchObject([{ read: 1, written: 2 }]);
  });

  it('names the step that timed out, and closes the connection', async () => {
    const tor = await fakeControl(() => null);
    const failure = await TorControl.connect({ port: tor.port, timeoutMs: 50 }).catch((error) => error);
    expect(failure).toBeInstanceOf(TorTimeoutError);
    expect(failure.message).toContain('PROTOCOLINFO');
  });

  it('fails the commands behind one that timed out, and all later ones', async () => {
    const control = await TorControl.connect({
      ...(await fakeControl((line) => (line.startsWith('GETINFO') ? null : undefined))),
      timeoutMs: 60_000,
    });
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    const outcomes = Promise.allSettled([control.getInfo('a'), control.getInfo('b')]);
    vi.advanceTimersByTime(60_000);
    vi.useRealTimers();
    expect(await outcomes).toMatchObject([
      { reason: { name: 'TorTimeoutError' } },
      { reason: { name: 'TorTimeoutError' } },
    ]);
    await expect(control.signal('DUMP')).rejects.toBe(await control.closed);
  });

  it('bounds a reply, with or without line ends', async () => {
    for (const flood of ['250-'.padEnd(5000, 'x'), `250+a=\r\n${'x\r\n'.repeat(2000)}`]) {
      const tor = await fakeControl((line) => (line.startsWith('GETINFO') ? flood : undefined));
      const control = await TorControl.connect({ port: tor.port, maxReplyBytes: 4096 });
      await expect(control.getInfo('a')).rejects.toThrow(/larger than the limit/);
    }
  });

  it('closes on a reply to no command, and on a hang-up', async () => {
    const tor = await fakeControl();
    const first = await TorControl.connect(tor);
    tor.push('250 OK\r\n');
    expect(await first.closed).toBeInstanceOf(TorProtocolError);
    const second = await TorControl.connect(tor);
    tor.hangUp();
    expect(await second.closed).toBeInstanceOf(TorConnectionError);
  });

  it('refuses a body without "+" and a "+" without a body', async () => {
    const control = await TorControl.connect(await fakeControl());
    await expect(control.request('+LOADCONF')).rejects.toBeInstanceOf(TorArgumentError);
    await expect(control.request('GETINFO version', 'SIGNAL HALT')).rejects.toBeInstanceOf(TorArgumentError);
  });
});

describe('listeners', () => {
  it('lets neither a stuck nor a throwing one hold up the rest', async () => {
    const tor = await fakeControl();
    const control = await TorControl.connect(tor);
    const { promise: stuck, resolve: unstick } = resolvable();
    const [slowSaw, quickSaw, errors] = [[], [], []];
    const slow = await control.subscribe(['BW'], ({ read }) => (slowSaw.push(read), stuck), { maxQueued: 3 });
    const throwing = await control.subscribe(['BW'], () => JSON.parse('{'), { onError: (error) => errors.push(error) });
    await control.subscribe(['BW'], ({ read }) => quickSaw.push(read));
    tor.push(Array.from({ length: 100 }, (_, index) => `650 BW ${index} 0\r\n`).join(''));
    await control.signal('DUMP');
    expect([quickSaw.length, throwing.failures, slow.dropped]).toEqual([100, 100, 96]);
    unstick();
    await expect.poll(() => slowSaw).toEqual([0, 97, 98, 99]);
    expect(errors).toHaveLength(100);
  });

  it('asks tor for the union, and a refused name spoils no other subscription', async () => {
    const tor = await fakeControl((line) => (line.includes('NOPE') ? '552 Unrecognized event "NOPE"\r\n' : undefined));
    const control = await TorControl.connect(tor);
    const [circuits, bad] = await Promise.allSettled(
      [['CIRC'], ['NOPE'], ['BW', 'CIRC']].map((names) => control.subscribe(names, () => undefined)),
    );
    expect(bad).toMatchObject({ reason: { status: 552 } });
    await circuits.value.unsubscribe();
    expect(tor.received.slice(2)).toEqual([
      'SETEVENTS CIRC',
      'SETEVENTS CIRC NOPE',
      'SETEVENTS CIRC BW',
      'SETEVENTS BW CIRC',
    ]);
  });

  function resolvable() {
    let resolve;
    return { promise: new Promise((settle) => (resolve = settle)), resolve };
  }
});

describe('authentication', () => {
  const folder = mkdtempSync(join(tmpdir(), 'cookie é '));
  const [cookieFile, cookie] = [join(folder, 'cookie'), randomBytes(32)];
  writeFileSync(cookieFile, cookie);
  afterAll(() => rmSync(folder, { recursive: true }));
  const offering = (methods: string, file = cookieFile) => `METHODS=${methods} COOKIEFILE=${quote(file)}`;

  it('sends nothing to a peer whose hash is wrong, and does not fall back to COOKIE', async () => {
    const forged = createHmac('sha256', 'x').digest('hex');
    const challenge = `250 AUTHCHALLENGE SERVERHASH=${forged} SERVERNONCE=${forged}\r\n`;
    const tor = await fakeControl(
      (line) => (line.startsWith('AUTHCHALLENGE') ? challenge : undefined),
      offering('COOKIE,SAFECOOKIE'),
    );
    await expect(TorControl.connect(tor)).rejects.toBeInstanceOf(TorAuthenticationError);
    expect(tor.received.filter((line) => line.startsWith('AUTHENTICATE'))).toEqual([]);
  });

  it.each([
    ['COOKIE', cookieFile, undefined, `AUTHENTICATE ${cookie.toString('hex')}`],
    ['COOKIE,NULL', cookieFile, undefined, 'AUTHENTICATE'],
    ['COOKIE,HASHEDPASSWORD', cookieFile, 'p"\n', 'AUTHENTICATE 70220a'],
    ['SAFECOOKIE,HASHEDPASSWORD', join(folder, 'missing'), 'p', 'AUTHENTICATE 70'],
  ])('picks the best of %s', async (methods, file, password, sent) => {
    const tor = await fakeControl(undefined, offering(methods, file));
    await TorControl.connect({ port: tor.port, password });
    expect(tor.received).toEqual(['PROTOCOLINFO 1', sent]);
  });

  it.each([
    [offering('COOKIE', import.meta.filename), /not 32 bytes/],
    [offering('COOKIE', '\\\\127.0.0.1\\share\\cookie'), /network path/],
    ['METHODS=HASHEDPASSWORD', /asks for a password/],
  ])('says why it cannot use %s', async (auth, why) => {
    await expect(TorControl.connect(await fakeControl(undefined, auth))).rejects.toThrow(why);
  });
});
