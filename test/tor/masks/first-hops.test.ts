import fc from 'fast-check';
import { expect, it } from 'vitest';
import { GuardMask } from '../../../src/tor/masks/guards.js';
import { maskInfo, maskReply } from '../../../src/tor/masks/replies.js';

const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length }).map((b) => Buffer.from(b));
const base64 = (length: number) => bytes(length).map((value) => value.toString('base64').replace(/=+$/, ''));
const group = fc.integer({ min: 0x1000, max: 0xffff }).map((value) => value.toString(16));
const groups = (minLength: number, maxLength: number) =>
  fc.array(group, { minLength, maxLength }).map((parts) => parts.join(':'));

const firstHop = fc.record({
  id: bytes(20).map((value) => value.toString('hex').toUpperCase()),
  // The prefix keeps a nickname from being a word that the line has anyway.
  nickname: fc.stringMatching(/^[A-Za-z0-9]{0,16}$/).map((rest) => `Qzq${rest}`),
  address: fc.oneof(
    fc.ipV4(),
    groups(8, 8),
    fc.tuple(groups(1, 3), groups(1, 3)).map((halves) => halves.join('::')),
    fc.ipV4().map((address) => `::ffff:${address}`),
  ),
  port: fc.integer({ min: 1, max: 65535 }),
  edKey: base64(32),
  cert: base64(52),
  host: fc.domain().map((domain) => `qzq${domain}`),
});
type Hop = typeof firstHop extends fc.Arbitrary<infer Value> ? Value : never;

const OTHER = `$${'B2'.repeat(20)}~other`;
const named = ({ id, nickname }: Hop) => `$${id}~${nickname}`;
const bare = ({ address, port }: Hop) => `${address}:${port}`;
const bracketed = ({ address, port }: Hop) => `${address.includes(':') ? `[${address}]` : address}:${port}`;
const described = (hop: Hop) => `${named(hop)} [${hop.edKey}] at ${bracketed(hop).replace(/:\d+$/, '')}`;
const peer = (hop: Hop) => `${bracketed(hop)} ID=${hop.edKey} RSA_ID=${hop.id}`;
const bridgeLine = (hop: Hop) => `webtunnel ${bracketed(hop)} ${hop.id} url=https://${hop.host}/x cert=${hop.cert}`;
const problem = (hop: Hop, warning = 'Connection refused') =>
  `WARN BOOTSTRAP PROGRESS=5 TAG=conn SUMMARY="Connecting to a relay" WARNING="${warning}" REASON=CONNECTREFUSED COUNT=1 RECOMMENDATION=warn HOSTID="${hop.id}" HOSTADDR="${bare(hop)}"`;

// Each is a way in which tor 0.4.9 or a transport writes a first hop.
const INFO: [key: string, value: (hop: Hop) => string][] = [
  ['status/bootstrap-phase', problem],
  ['status/bootstrap-phase', (hop) => problem(hop, `lookup ${hop.host} failed`)],
  ['circuit-status', (hop) => `1 BUILT ${named(hop)},${OTHER},${OTHER} BUILD_FLAGS=NEED_CAPACITY PURPOSE=GENERAL`],
  [
    'circuit-status',
    (hop) => `1 LAUNCHED PURPOSE=GENERAL\n2 BUILT $${hop.id} BUILD_FLAGS=ONEHOP_TUNNEL PURPOSE=GENERAL`,
  ],
  ['circuit-status', (hop) => `3 EXTENDED ${OTHER},${named(hop)} BUILD_FLAGS=IS_INTERNAL PURPOSE=HS_VANGUARDS`],
  ['circuit-status', (hop) => `4 BUILT ${OTHER},${named(hop)},${named(hop)},${OTHER} PURPOSE=HS_CLIENT_REND`],
  ['stream-status', (hop) => `9 SUCCEEDED 1 ${hop.address}.$${hop.id}.exit:${hop.port}`],
  ['orconn-status', (hop) => `${named(hop)} CONNECTED\n$${hop.id} NEW\n${bare(hop)} LAUNCHED`],
  ['entry-guards', (hop) => `${named(hop)} up\n$${hop.id} down 2026-01-01 00:00:00`],
  ['config-text', (hop) => `Bridge ${bridgeLine(hop)}\nEntryNodes ${hop.nickname}\nHSLayer2Nodes $${hop.id}`],
  ['desc/all-recent', (hop) => `router ${hop.nickname} ${hop.address} ${hop.port} 0 0`],
  ['downloads/bridge/bridges', (hop) => hop.id],
];
const STATUS = [
  problem,
  (hop: Hop) => `WARN CLOCK_SKEW SKEW=-7200 SOURCE=OR:${bracketed(hop)}`,
  (hop: Hop) => `WARN CLOCK_SKEW SKEW=7200 SOURCE=DIRSERV:${bare(hop)}`,
  (hop: Hop) => `WARN BUG REASON="No channel to ${described(hop)}"`,
  (hop: Hop) => `NOTICE SOMETHING_NEW WITH=${hop.nickname}`,
];
const LOG = [
  (hop: Hop) => `Problem bootstrapping. (Connection refused; count 1; host ${hop.id} at ${bare(hop)})`,
  (hop: Hop) => `Guard ${hop.nickname} ($${hop.id}) is failing a very large amount of circuits.`,
  (hop: Hop) => `Proxy Client: unable to connect OR connection (handshaking (proxy)) with ${peer(hop)} ("failure")`,
  (hop: Hop) => `Tried connecting to router at ${peer(hop)}, but got ${hop.id} + ${hop.edKey}.`,
  (hop: Hop) => `We were supposed to connect to bridge '${peer(hop)}' using pluggable transport 'obfs4'`,
  (hop: Hop) => `Tried to add bridge '${bracketed(hop)}:${hop.id}:obfs4', but we found a conflict`,
  (hop: Hop) => `We 'learned' an identity ${hop.id} for a bridge at ${bracketed(hop)}, but`,
  (hop: Hop) => `new bridge descriptor '${hop.nickname}' (fresh): ${described(hop)}`,
  (hop: Hop) => `Couldn't extend circuit to new point ${described(hop)}.`,
  (hop: Hop) => `Could not choose valid address for ${hop.nickname}`,
  (hop: Hop) => `The https proxy refused to allow connection to ${hop.address} (status code 403, "No").`,
  (hop: Hop) => `Received NETINFO cell with skewed time (OR:${bracketed(hop)}): It seems`,
  (hop: Hop) => `Error parsing Bridge address '${hop.host}:${hop.port}'`,
  (hop: Hop) => `Bridge line did not parse: ${bridgeLine(hop)}`,
  (hop: Hop) => `Managed proxy "lyrebird": dial tcp ${bracketed(hop)}: lookup ${hop.host}: no such host`,
  (hop: Hop) => `Managed proxy "lyrebird": Get "https://${hop.host}/${hop.nickname}": EOF`,
];

function holdsForEvery(shown: (mask: GuardMask, hop: Hop) => string[]): void {
  const property = fc.property(firstHop, (hop) => {
    const secrets = Object.entries(hop).flatMap(([part, value]) => (part === 'port' ? [] : [String(value)]));
    const leaked = (text: string) => secrets.filter((secret) => text.includes(secret));
    for (const text of shown(new GuardMask(false), hop)) expect(leaked(text), text).toEqual([]);
    for (const text of shown(new GuardMask(true), hop)) expect(leaked(text), text).not.toEqual([]);
  });
  fc.assert(property, { seed: 9001, numRuns: 300 });
}

it('hides any first hop in a GETINFO value, alone or in a raw reply', () => {
  holdsForEvery((mask, hop) =>
    INFO.flatMap(([key, value]) => {
      const reply = { status: 250, raw: '', lines: [{ status: 250, text: `${key}=`, data: value(hop) }] };
      return [maskInfo(mask, key, value(hop)), ...maskReply(mask, `getinfo ${key}`, reply)];
    }),
  );
});

it('hides any first hop in an option', () => {
  holdsForEvery((mask, hop) => {
    const options = [`Bridge=${bridgeLine(hop)}`, `EntryNodes=${hop.nickname}`, `ReachableAddresses=${bare(hop)}`];
    const lines = options.map((text) => ({ status: 250, text }));
    return maskReply(mask, 'GETCONF Bridge', { status: 250, raw: '', lines });
  });
});

it('hides any first hop in a status event or a log line', () => {
  holdsForEvery((mask, hop) => [
    ...STATUS.map((line) => mask.statusText(line(hop))),
    ...LOG.map((line) => mask.logText(line(hop))),
  ]);
});

it('leaves what explains the trouble', () => {
  const [hop] = fc.sample(firstHop, { seed: 1, numRuns: 1 });
  const mask = new GuardMask(false);
  expect(mask.statusText(problem(hop))).toBe(problem(hop).replace(hop.id, 'guard-1').replace(bare(hop), '[hidden]'));
  expect(mask.logText(LOG[0](hop))).toBe(
    'Problem bootstrapping. (Connection refused; count 1; host [relay] at [address])',
  );
});
