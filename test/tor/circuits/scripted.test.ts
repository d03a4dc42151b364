import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';
import { TorActivity } from '../../../src/tor/circuits/activity.js';
import { connectionStep } from '../../../src/tor/circuits/connection-step.js';
import { explainFromEvents, flushEvents } from '../../../src/tor/circuits/explain.js';
import { lostConnection } from '../../../src/tor/circuits/lost-connection.js';
import { listedIn, type Relay } from '../../../src/tor/circuits/relays.js';
import { TorControl } from '../../../src/tor/control/index.js';
import { GuardMask } from '../../../src/tor/masks/guards.js';
import { freshCredentials } from '../../../src/tor/sites.js';
import { spawnServer } from '../../harness/server.js';
import { type Answer, fakeControl } from '../control/fake-control.js';

const ONION = `${'a'.repeat(56)}.onion`;

async function watchedSharedTor(answer?: Answer) {
  const tor = await fakeControl(answer);
  const control = await TorControl.connect(tor);
  const activity = new TorActivity(new GuardMask(false), false);
  await activity.watch(control);
  const emit = (...events: string[]) => tor.push(events.map((event) => `650 ${event}\r\n`).join(''));
  return { tor, control, activity, emit };
}

it("closes our own stream that exits keep refusing, and never another program's", async () => {
  const { tor, control, emit } = await watchedSharedTor();
  for (const [id, password] of ['theirs', freshCredentials('a.test').password].entries()) {
    emit(`STREAM ${id} NEW 0 a.test:80 PURPOSE=USER SOCKS_USERNAME="a.test:http" SOCKS_PASSWORD="${password}"`);
    emit(...Array(12).fill(`STREAM ${id} DETACHED 7 a.test:80 REASON=END REMOTE_REASON=EXITPOLICY`));
  }
  await flushEvents(control);
  expect(tor.received.filter((line) => line.startsWith('CLOSESTREAM'))).toEqual(['CLOSESTREAM 1 4']);
});

it.each([
  ['RESOLVEFAILED', 'onion_offline'],
  ['MISC', 'onion_auth_required'],
])('takes a stream that ends with %s, though the descriptor is there, for %s', async (reason, code) => {
  const { control, activity, emit } = await watchedSharedTor((line) =>
    line.startsWith('GETINFO hs/') ? `250-${line.slice('GETINFO '.length)}=descriptor\r\n250 OK\r\n` : undefined,
  );
  emit(`STREAM 1 NEW 0 ${ONION}:80 PURPOSE=USER`, `STREAM 1 FAILED 0 ${ONION}:80 REASON=${reason}`);
  expect((await explainFromEvents(control, activity, new URL(`http://${ONION}`), 0)).code).toBe(code);
});

const PATH = `$${'A1'.repeat(20)}~first,$${'B2'.repeat(20)}~second`;
const circuit = (status: string, purpose: string, state: string, onion = ONION) =>
  `1 ${status} ${PATH} PURPOSE=HS_CLIENT_${purpose} HS_STATE=${state} REND_QUERY=${onion.slice(0, 56)}`;
const IDLE_RENDEZVOUS = circuit('BUILT', 'REND', 'HSCR_ESTABLISHED_IDLE');

it.each([
  [/looking up/, [circuit('BUILT', 'HSDIR', 'HSCI_CONNECTING')]],
  [/is introducing/, [circuit('BUILT', 'HSDIR', 'HSCI_CONNECTING'), IDLE_RENDEZVOUS]],
  [/looking up/, [circuit('BUILT', 'INTRO', 'HSCI_INTRO_SENT', 'b'.repeat(56))]],
  [/is introducing/, [circuit('EXTENDED', 'INTRO', 'HSCI_CONNECTING'), IDLE_RENDEZVOUS]],
  [/is introducing/, [circuit('BUILT', 'INTRO', 'HSCI_CONNECTING'), circuit('BUILT', 'REND', 'HSCR_CONNECTING')]],
  [/is introducing/, [circuit('BUILT', 'INTRO', 'HSCI_INTRO_SENT'), IDLE_RENDEZVOUS]],
  [/solving the proof of work/, [circuit('BUILT', 'INTRO', 'HSCI_CONNECTING'), IDLE_RENDEZVOUS]],
  [/with a proof of work, and is waiting/, [`${circuit('BUILT', 'REND', 'HSCR_ESTABLISHED_WAITING')} HS_POW=v1,8`]],
  [/is connecting/, []],
])('tells the step %s from the circuits, and no relay', async (expected, circuits) => {
  const { control, activity, emit } = await watchedSharedTor((line) =>
    line.endsWith('circuit-status') ? ['250+circuit-status=', ...circuits, '.', '250 OK', ''].join('\r\n') : undefined,
  );
  emit(`STREAM 1 NEW 0 ${ONION}:80 PURPOSE=USER`);
  await flushEvents(control);
  const step = await connectionStep(control, activity.streams, new URL(`http://${ONION}`));
  expect(step).toMatch(expected);
  expect(step).not.toMatch(/A1A1|first|B2B2|second/);
});

it.each([
  ['a.test', ['SENTCONNECT 7', 'FAILED 7 REASON=END REMOTE_REASON=TIMEOUT'], true],
  ['a.test', ['SENTCONNECT 7', 'FAILED 7 REASON=END REMOTE_REASON=CONNECTREFUSED'], false],
  ['a.test', ['SENTCONNECT 7', 'SUCCEEDED 7', 'CLOSED 7 REASON=DESTROY'], false],
  [ONION, ['SENTCONNECT 7', 'FAILED 7 REASON=TIMEOUT'], true],
  [ONION, ['FAILED 0 REASON=TIMEOUT'], false],
  [ONION, ['FAILED 0 REASON=MISC'], false],
])('judges whether a new circuit is worth a try for %s after %j', async (host, events, worthIt) => {
  const { control, activity, emit } = await watchedSharedTor();
  const lines = [`NEW 0 PURPOSE=USER SOCKS_USERNAME="${host}:0"`, ...events];
  emit(...lines.map((line) => `STREAM 1 ${line.replace(/^\w+ \d/, `$& ${host}:80`)}`));
  const lost = await lostConnection(control, activity.streams, new URL(`http://${host}`), 0);
  expect(lost?.site).toBe(worthIt ? host : undefined);
});

it('blames the clock, not a blocked network, when tor finds it skewed', async () => {
  const phase = 'WARN BOOTSTRAP PROGRESS=14 SUMMARY="Handshaking" WARNING="Clock skew -9000 in NETINFO cell from OR"';
  const tor = await fakeControl((line) =>
    line.endsWith('bootstrap-phase') ? `250-status/bootstrap-phase=${phase}\r\n250 OK\r\n` : undefined,
  );
  const socks = createServer((socket) => socket.destroy());
  onTestFinished(() => void socks.close());
  const server = await spawnServer({
    args: ['--tor-socks', `${await listenOnLoopback(socks)}`, '--tor-control', `${tor.port}`, '--call-timeout', '1'],
  });
  onTestFinished(() => server.close());
  await expect
    .poll(async () => (await server.fail('tor_resolve', { hostname: 'a.test' })).error, { timeout: 20_000 })
    .toMatch(/clock is wrong[^]*time zone\.$/);
});

it('checks 10,000 relays against 20,000 subnets without comparing each pair', () => {
  const listed = listedIn(Array.from({ length: 20_000 }, (_, n) => `10.${n >> 8}.${n & 255}.0/25`).join(','));
  const relays = Array.from({ length: 10_000 }, (_, n) => ({
    address: `10.${n >> 8}.${n & 255}.${n % 2 ? 127 : 128}`,
    nickname: 'relay',
  }));
  expect((relays as Relay[]).filter(listed)).toEqual(relays.filter((_, n) => n % 2));
});
