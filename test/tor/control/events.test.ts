import { expect, it } from 'vitest';
import { EVENT_READERS } from '../../../src/tor/control/event-table.js';
import { parseEvent, TorProtocolError } from '../../../src/tor/control/index.js';

const [A, B] = ['A1'.repeat(20), 'B2'.repeat(20)];
const relay = { fingerprint: A, nickname: 'one' };
const noon = new Date('2026-01-02T12:00:00Z');
const identity = Buffer.from(A, 'hex').toString('base64').replace('=', '');
const router = `r one ${identity} digest 2026-01-02 12:00:00 192.0.2.1 9001 0\r\ns Exit Fast\r\nw Bandwidth=20\r\np accept 443`;
const routers = [
  {
    ...relay,
    published: noon,
    address: '192.0.2.1',
    orPort: 9001,
    flags: ['Exit', 'Fast'],
    bandwidth: 20,
    exitPolicy: 'accept 443',
  },
];
const block = (head: string, data: string) => `650+${head}\r\n${data}\r\n.\r\n650 OK\r\n`;

const CASES: [string, object][] = [
  [
    `CIRC 7 BUILT $${A}~one,$${B}=two,$${B.toLowerCase()},four BUILD_FLAGS=IS_INTERNAL,NEED_UPTIME PURPOSE=GENERAL TIME_CREATED=2026-01-02T12:00:00.000000 SOCKS_USERNAME="a \\"b\\"\\303\\251\\n"`,
    {
      path: [
        relay,
        { fingerprint: B, nickname: 'two' },
        { fingerprint: B, nickname: undefined },
        { fingerprint: undefined, nickname: 'four' },
      ],
      ...{
        id: '7',
        status: 'BUILT',
        buildFlags: ['IS_INTERNAL', 'NEED_UPTIME'],
        timeCreated: noon,
        socksUsername: 'a "b"é\n',
      },
    },
  ],
  ['CIRC 8 LAUNCHED PURPOSE=NOT_YET_INVENTED', { path: [], purpose: 'NOT_YET_INVENTED' }],
  [
    `CIRC_MINOR 7 PURPOSE_CHANGED $${A}~one PURPOSE=HS_CLIENT_REND OLD_PURPOSE=GENERAL`,
    { change: 'PURPOSE_CHANGED', path: [relay], oldPurpose: 'GENERAL' },
  ],
  [
    'STREAM 3 FAILED 7 [::1]:80 REASON=END REMOTE_REASON=EXITPOLICY NYM_EPOCH=2 ISO_FIELDS=A,B',
    { circuitId: '7', target: '[::1]:80', remoteReason: 'EXITPOLICY', nymEpoch: 2, isolationFields: ['A', 'B'] },
  ],
  [`ORCONN $${A}=one CLOSED REASON=DONE NCIRCS=2 ID=9`, { relay, status: 'CLOSED', circuitCount: 2, id: '9' }],
  ['ORCONN 192.0.2.1:443 LAUNCHED', { target: '192.0.2.1:443', relay: undefined }],
  ['BW 10 20', { read: 10, written: 20 }],
  ...['DEBUG', 'INFO', 'NOTICE', 'WARN'].map((name): [string, object] => [
    `${name} a=b  "open`,
    { message: 'a=b  "open' },
  ]),
  [block('ERR', 'one\r\n..two'), { message: 'one\n.two' }],
  [`NEWDESC $${A}~one $${B}`, { relays: [relay, { fingerprint: B }] }],
  [
    'ADDRMAP a.test 192.0.2.1 "2026-01-02 13:00:00" EXPIRES="2026-01-02 12:00:00" CACHED="YES"',
    { newAddress: '192.0.2.1', expires: noon, cached: true },
  ],
  [
    'ADDRMAP a.test <error> NEVER error=yes CACHED="NO"',
    { newAddress: undefined, error: 'yes', expires: undefined, cached: false },
  ],
  [
    block('AUTHDIR_NEWDESCS', 'ACCEPTED\r\nfine\r\nrouter a\r\nb'),
    { action: 'ACCEPTED', message: 'fine', descriptor: 'router a\nb' },
  ],
  ['DESCCHANGED', { positional: [] }],
  ['STATUS_GENERAL WARN CLOCK_SKEW SKEW=-5', { severity: 'WARN', action: 'CLOCK_SKEW', keywords: { SKEW: '-5' } }],
  [
    'STATUS_CLIENT NOTICE BOOTSTRAP PROGRESS=5 SUMMARY="Connecting to a relay"',
    { keywords: { SUMMARY: 'Connecting to a relay' } },
  ],
  ['STATUS_SERVER NOTICE GOOD_SERVER_DESCRIPTOR', { action: 'GOOD_SERVER_DESCRIPTOR' }],
  [`GUARD ENTRY $${A}~one UP`, { guardType: 'ENTRY', relay, status: 'UP' }],
  [block('NS', router), { routers }],
  [block('NEWCONSENSUS', router.replace(' digest', '')), { routers }],
  ['STREAM_BW 3 10 20 2026-01-02T12:00:00.000000', { id: '3', written: 10, read: 20, time: noon }],
  [
    'CLIENTS_SEEN TimeStarted="2026-01-02 12:00:00" CountrySummary=de=16,nl=8 IPVersions=v4=24',
    { timeStarted: noon, countries: { de: 16, nl: 8 }, ipVersions: { v4: 24 } },
  ],
  [
    'BUILDTIMEOUT_SET COMPUTED TOTAL_TIMES=100 TIMEOUT_MS=1500 ALPHA=1.5',
    { setType: 'COMPUTED', timeoutMs: 1500, alpha: 1.5, xm: undefined },
  ],
  ['SIGNAL NEWNYM', { signal: 'NEWNYM' }],
  [
    '650-CONF_CHANGED\r\n650-Log=a b\r\n650-Log="c\\td"\r\n650-ExitNodes\r\n650 OK\r\n',
    { options: { Log: ['a b', 'c\td'], ExitNodes: [] } },
  ],
  ['TRANSPORT_LAUNCHED client obfs4 127.0.0.1 4000', { side: 'client', transport: 'obfs4', port: 4000 }],
  ['CONN_BW ID=4 TYPE=OR READ=1 WRITTEN=2', { type: 'CONN_BW', connectionType: 'OR', read: 1, written: 2 }],
  ['CIRC_BW ID=7 READ=1 WRITTEN=2 DELIVERED_READ=3 RTT=40', { id: '7', deliveredRead: 3, rttMs: 40 }],
  [
    'CELL_STATS ID=7 OutboundQueue=5 OutboundAdded=create_fast:1,relay:2',
    { outbound: { queue: '5', added: { create_fast: 1, relay: 2 } } },
  ],
  ['TB_EMPTY ORCONN ID=4 READ=1 WRITTEN=2 LAST=100', { bucket: 'ORCONN', writeEmptyMs: 2, lastRefillMs: 100 }],
  [
    `HS_DESC FAILED abc NO_AUTH $${A}~one id REASON=NOT_FOUND`,
    { action: 'FAILED', address: 'abc', directory: relay, descriptorId: 'id', reason: 'NOT_FOUND' },
  ],
  [block('HS_DESC_CONTENT abc id UNKNOWN', 'hs-descriptor 3'), { directory: undefined, descriptor: 'hs-descriptor 3' }],
  ['NETWORK_LIVENESS DOWN', { status: 'DOWN' }],
  ['PT_LOG PT=/bin/pt SEVERITY=debug MESSAGE="a b"', { program: '/bin/pt', severity: 'debug', message: 'a b' }],
  ['PT_STATUS PT=/bin/pt TRANSPORT=obfs4 CONNECT=Success', { transport: 'obfs4', keywords: { CONNECT: 'Success' } }],
];

it.each(CASES)('parses %s', (raw, expected) => {
  expect(parseEvent(raw)).toMatchObject(expected);
});

it('has a case for every event of the table', () => {
  expect(new Set(CASES.map(([raw]) => parseEvent(raw).type))).toEqual(new Set(Object.keys(EVENT_READERS)));
});

it('keeps events and fields that it does not know', () => {
  expect(parseEvent('650 constructor one "t w o" __proto__=x K="v v"')).toMatchObject({
    ...{ type: 'UNKNOWN', name: 'constructor', positional: ['one', 't w o'] },
    keywords: { K: 'v v', ['__proto__']: 'x' },
  });
  expect(parseEvent('650 BW 1 many NEW="a b"\r\n')).toMatchObject({
    read: 1,
    written: undefined,
    positional: ['1', 'many'],
    keywords: { NEW: 'a b' },
  });
});

it.each(['250 OK', '650-CONF_CHANGED', '650 BW 1 2\r\n650 BW 3 4'])('refuses %j, which is not one event', (raw) => {
  expect(() => parseEvent(raw)).toThrow(TorProtocolError);
});
