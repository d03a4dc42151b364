import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { EVENT_READERS } from '../../../src/tor/control/event-table.js';
import { TorControl, TorReplyError } from '../../../src/tor/control/index.js';
import { dialThroughTor, parseEndpoint } from '../../../src/tor/socks.js';
import { lab } from '../../harness/lab.js';
import { serveSite, type Site } from '../../harness/sites.js';
import { eventually, onionKeyPair, type OwnTor, relayNamed, SOCKS_LINE, startTor } from '../../harness/own-tor.js';

const PASSWORD = 'pä ss"\\word';
let tor: OwnTor;
let control: TorControl;
let site: Site;
const events = [];
const seen = (like: object) =>
  eventually(() => events.find((event) => expect.objectContaining(like).asymmetricMatch(event)));

beforeAll(async () => {
  const hash = /^16:\w+/m.exec(execFileSync(lab.torBinary, ['--hash-password', PASSWORD], { encoding: 'utf8' }))[0];
  tor = await startTor(() => [SOCKS_LINE, 'ControlPort 127.0.0.1:auto', `HashedControlPassword ${hash}`]);
  control = tor.control;
  site = await serveSite({ '/': 'hello' }, { scheme: 'http' });
  await control.subscribe([], (event) => events.push(event));
  await control.setEvents([
    'CIRC',
    'CIRC_MINOR',
    'STREAM',
    'ADDRMAP',
    'SIGNAL',
    'CONF_CHANGED',
    'HS_DESC',
    'HS_DESC_CONTENT',
    'GUARD',
  ]);
});
afterAll(() => Promise.all([tor.stop(), site.close()]));

it('logs in over TCP by cookie or password, and refuses a wrong one', async () => {
  const address = parseEndpoint(await tor.listener('control'));
  const byPassword = { ...address, cookieFile: tor.node.path('none') };
  for (const options of [address, { ...byPassword, password: PASSWORD }]) {
    const other = await TorControl.connect(options);
    expect(await other.getInfo('version')).toBe(other.protocolInfo.torVersion);
    await other.quit();
    await expect(other.getInfo('version')).rejects.toThrow(/closed/);
  }
  await expect(TorControl.connect({ ...byPassword, password: 'wrong' })).rejects.toMatchObject({ status: 515 });
});

it('knows every event that this tor has', async () => {
  expect(Object.keys(EVENT_READERS)).toEqual(
    expect.arrayContaining((await control.getInfo('events/names')).split(' ')),
  );
});

it('keeps concurrent commands in order, refusals among them', async () => {
  const asked = Array.from({ length: 200 }, (_, index) => lab.relays[index % lab.relays.length]);
  const answers = asked.map(({ address }, index) =>
    control.getInfo(index % 7 ? `ip-to-country/${address}` : 'nope').catch((error) => error.status),
  );
  expect(await Promise.all(answers)).toEqual(asked.map(({ country }, index) => (index % 7 ? country : 552)));
});

it('reads relays and guards', async () => {
  const { fingerprint, address } = relayNamed('exitde');
  expect(await control.routerStatuses(fingerprint)).toMatchObject([
    { fingerprint, address, flags: expect.arrayContaining(['Exit']) },
  ]);
  expect(await control.routerStatuses()).toHaveLength(lab.relays.length);
  const [guard] = await control.entryGuards();
  expect(relayNamed(guard.nickname)).toMatchObject({ fingerprint: guard.fingerprint, role: 'guard' });
});

it('sets, saves, resets and loads options', async () => {
  const value = 'a "b" \\ # é\r\nSIGNAL HALT';
  await control.setConf({ ContactInfo: value, NodeFamily: ['{de},{nl}', '{se},{fi}'], SafeSocks: false });
  expect(await control.getConf('contactinfo', 'NodeFamily')).toEqual({
    ContactInfo: [value],
    NodeFamily: ['{de},{nl}', '{se},{fi}'],
  });
  await seen({ type: 'CONF_CHANGED', options: expect.objectContaining({ NodeFamily: ['{de},{nl}', '{se},{fi}'] }) });
  await control.setConf({ NodeFamily: null });
  await control.saveConf({ force: true });
  const saved = tor.node.read('torrc');
  expect(saved).toMatch(/^ContactInfo "a/m);
  await control.resetConf('ContactInfo');
  expect(await control.getConf('ContactInfo', 'NodeFamily')).toEqual({ ContactInfo: [], NodeFamily: [] });
  await control.loadConf(saved);
  expect(await control.getConf('ContactInfo')).toEqual({ ContactInfo: [value] });
  await expect(control.setConf({ Nope: 1 })).rejects.toBeInstanceOf(TorReplyError);
});

it('signals, maps and resolves', async () => {
  await control.useFeature('VERBOSE_NAMES');
  await expect(control.useFeature('NOPE')).rejects.toMatchObject({ status: 552 });
  await control.signal('CLEARDNSCACHE');
  await seen({ type: 'SIGNAL', signal: 'CLEARDNSCACHE' });
  expect(await control.mapAddress({ 'alias.test': site.host })).toEqual({ 'alias.test': site.host });
  await control.resolve(site.host);
  await seen({ type: 'ADDRMAP', address: site.host, newAddress: expect.stringMatching(/^127\.4\d\.0\.1$/) });
});

it('builds a circuit by hand and steers a stream onto it', async () => {
  const [guard, middle, exit] = ['guardfr', 'middlefi', 'exitse'].map((name) => relayNamed(name).fingerprint);
  const id = await control.extendCircuit('0', [guard, middle], 'controller');
  await seen({ type: 'CIRC', id, status: 'BUILT' });
  expect(await control.extendCircuit(id, [exit])).toBe(id);
  await eventually(async () =>
    (await control.circuits()).some(
      (circuit) => circuit.id === id && circuit.status === 'BUILT' && circuit.path.length === 3,
    ),
  );
  await control.setCircuitPurpose(id, 'general');
  await seen({ type: 'CIRC_MINOR', id, purpose: 'GENERAL', oldPurpose: 'CONTROLLER' });

  await control.setConf({ __LeaveStreamsUnattached: true });
  const socks = parseEndpoint(await tor.listener('socks'));
  const dialling = dialThroughTor(
    socks,
    { host: 'elsewhere.test', port: 1 },
    { username: 'u "é"', password: 'p' },
    AbortSignal.timeout(60_000),
  );
  const stream = await seen({ type: 'STREAM', status: 'NEW', socksUsername: 'u "é"' });
  await control.redirectStream(stream.id, site.host, lab.sitePorts.http);
  await control.attachStream(stream.id, id);
  const socket = await dialling;
  await control.resetConf('__LeaveStreamsUnattached');
  socket.write(`GET / HTTP/1.1\r\nHost: ${site.host}\r\n\r\n`);
  expect((await eventually(() => site.requests[0])).remoteAddress).toBe(relayNamed('exitse').address);
  expect(await control.streams()).toContainEqual(expect.objectContaining({ id: stream.id, circuitId: id }));

  await control.closeCircuit(id, { ifUnused: true });
  await control.closeStream(stream.id);
  await socket.toArray();
  await control.closeCircuit(id);
  await seen({ type: 'CIRC', id, status: 'CLOSED' });
  await expect(control.closeCircuit(id)).rejects.toMatchObject({ status: 552 });
});

it('posts a relay descriptor', async () => {
  const held = ['cached-descriptors', 'cached-descriptors.new'].flatMap((name) => {
    try {
      return readFileSync(join(lab.folder, 'nodes', 'authority', name), 'utf8');
    } catch {
      return [];
    }
  });
  const [descriptor] = /^router middlefi [^]*?-----END SIGNATURE-----\n/m.exec(held.join(''));
  expect(await control.postDescriptor(descriptor, { purpose: 'controller', cache: false })).toBe(true);
  expect(await control.getInfo(`desc/id/${relayNamed('middlefi').fingerprint}`)).toContain('router middlefi');
  await expect(control.postDescriptor('.\nSIGNAL HALT')).rejects.toMatchObject({ status: 554 });
});

it('fetches and posts an onion descriptor', async () => {
  const address = lab.onionHost.replace('.onion', '');
  await control.hsFetch(lab.onionHost);
  const { descriptor, directory } = await seen({
    type: 'HS_DESC_CONTENT',
    address,
    descriptor: expect.stringContaining('hs-descriptor 3'),
  });
  await control.hsPost(descriptor, lab.onionHost, [directory.fingerprint]);
  // The directory got it, and already has that revision.
  await seen({ type: 'HS_DESC', reason: 'UPLOAD_REJECTED', address, directory });
});

it('adds an onion service, deletes it, and adds it again from its key', async () => {
  const ports = [{ port: 80, target: '127.0.0.1:1' }];
  const { serviceId, privateKey } = await control.addOnion({
    ports,
    maxStreams: 5,
    clientAuthV3: [onionKeyPair().public],
  });
  expect(await control.getInfo('onions/current')).toBe(serviceId);
  await control.delOnion(`${serviceId}.onion`);
  await expect(control.delOnion(serviceId)).rejects.toMatchObject({ status: 552 });
  expect(await control.addOnion({ ports, key: privateKey })).toEqual({ serviceId, privateKey: undefined });
  await control.delOnion(serviceId);
});

it('adds, lists and removes a client key', async () => {
  const key = {
    address: lab.onionHost.replace('.onion', ''),
    privateKey: onionKeyPair().secretBase64,
    clientName: 'me',
  };
  await control.onionClientAuthAdd(key);
  expect(await control.onionClientAuthView()).toEqual([{ ...key, permanent: false }]);
  expect([await control.onionClientAuthRemove(key.address), await control.onionClientAuthRemove(key.address)]).toEqual([
    true,
    false,
  ]);
  expect(await control.onionClientAuthView(key.address)).toEqual([]);
});

it('drops guards and time-outs', async () => {
  await control.setConf({ DisableNetwork: true });
  await control.dropTimeouts();
  expect(await control.entryGuards()).not.toEqual([]);
  await control.dropGuards();
  expect(await control.entryGuards()).toEqual([]);
});

it('ends tor with the connection that owns it, and only then', async () => {
  const former = await TorControl.connect({ path: tor.controlPath });
  await former.takeOwnership();
  await former.dropOwnership();
  await former.quit();
  await control.takeOwnership();
  control.close();
  expect(await tor.process.ended).toBe('exited with status 0');
});
