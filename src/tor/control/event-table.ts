import { type Fields, parseRelayName } from './fields.js';
import type { ReplyLine } from './framing.js';
import { parseRouterStatuses, readCircuit, readOptions, readStream } from './status.js';

/** What an event holds besides its first line. */
export interface EventBody {
  data: string | undefined;
  /** The lines between the first and the closing OK. */
  middleLines: ReplyLine[];
}

function readLog(fields: Fields, { data }: EventBody): { message: string } {
  return { message: data ?? fields.line };
}

function readStatus(fields: Fields): { severity: string; action: string } {
  return { severity: fields.required(0), action: fields.required(1) };
}

/** How to read each event of control-spec, section 4.1. */
export const EVENT_READERS = {
  CIRC: readCircuit,
  CIRC_MINOR: (fields) => {
    const { status: change, ...circuit } = readCircuit(fields);
    return { ...circuit, change, oldPurpose: fields.text('OLD_PURPOSE'), oldHsState: fields.text('OLD_HS_STATE') };
  },
  STREAM: readStream,
  ORCONN: (fields) => ({
    target: fields.required(0),
    relay: fields.required(0).includes(':') ? undefined : parseRelayName(fields.required(0)),
    status: fields.required(1),
    reason: fields.text('REASON'),
    circuitCount: fields.number('NCIRCS'),
    id: fields.text('ID'),
  }),
  BW: (fields) => ({ read: fields.number(0), written: fields.number(1) }),
  DEBUG: readLog,
  INFO: readLog,
  NOTICE: readLog,
  WARN: readLog,
  ERR: readLog,
  NEWDESC: (fields) => ({ relays: fields.positional.map(parseRelayName) }),
  ADDRMAP: (fields) => ({
    address: fields.required(0),
    newAddress: fields.text(1) === '<error>' ? undefined : fields.text(1),
    error: fields.text('error'),
    expires: fields.time('EXPIRES'),
    cached: fields.yesOrNo('CACHED'),
    streamId: fields.text('STREAMID'),
  }),
  AUTHDIR_NEWDESCS: (_fields, { data = '' }) => {
    const [action = '', message = '', ...descriptor] = data.split('\n');
    return { action, message, descriptor: descriptor.join('\n') };
  },
  DESCCHANGED: () => ({}),
  STATUS_GENERAL: readStatus,
  STATUS_CLIENT: readStatus,
  STATUS_SERVER: readStatus,
  GUARD: (fields) => ({
    guardType: fields.required(0),
    relay: parseRelayName(fields.required(1)),
    status: fields.required(2),
  }),
  NS: (_fields, { data = '' }) => ({ routers: parseRouterStatuses(data) }),
  NEWCONSENSUS: (_fields, { data = '' }) => ({ routers: parseRouterStatuses(data) }),
  STREAM_BW: (fields) => ({
    id: fields.required(0),
    written: fields.number(1),
    read: fields.number(2),
    time: fields.time(3),
  }),
  CLIENTS_SEEN: (fields) => ({
    timeStarted: fields.time('TimeStarted'),
    countries: fields.counts('CountrySummary'),
    ipVersions: fields.counts('IPVersions'),
  }),
  BUILDTIMEOUT_SET: (fields) => ({
    setType: fields.required(0),
    totalTimes: fields.number('TOTAL_TIMES'),
    timeoutMs: fields.number('TIMEOUT_MS'),
    xm: fields.number('XM'),
    alpha: fields.number('ALPHA'),
    cutoffQuantile: fields.number('CUTOFF_QUANTILE'),
    timeoutRate: fields.number('TIMEOUT_RATE'),
    closeMs: fields.number('CLOSE_MS'),
    closeRate: fields.number('CLOSE_RATE'),
  }),
  SIGNAL: (fields) => ({ signal: fields.required(0) }),
  CONF_CHANGED: (_fields, { middleLines }) => ({ options: readOptions(middleLines) }),
  TRANSPORT_LAUNCHED: (fields) => ({
    side: fields.required(0),
    transport: fields.required(1),
    address: fields.required(2),
    port: fields.number(3),
  }),
  CONN_BW: (fields) => ({
    id: fields.required('ID'),
    connectionType: fields.required('TYPE'),
    read: fields.number('READ'),
    written: fields.number('WRITTEN'),
  }),
  CIRC_BW: (fields) => ({
    id: fields.required('ID'),
    read: fields.number('READ'),
    written: fields.number('WRITTEN'),
    time: fields.time('TIME'),
    deliveredRead: fields.number('DELIVERED_READ'),
    overheadRead: fields.number('OVERHEAD_READ'),
    deliveredWritten: fields.number('DELIVERED_WRITTEN'),
    overheadWritten: fields.number('OVERHEAD_WRITTEN'),
    slowStart: fields.number('SS'),
    congestionWindow: fields.number('CWND'),
    rttMs: fields.number('RTT'),
    minRttMs: fields.number('MIN_RTT'),
  }),
  CELL_STATS: (fields) => {
    const [inbound, outbound] = ['Inbound', 'Outbound'].map((side) => ({
      queue: fields.text(`${side}Queue`),
      connection: fields.text(`${side}Conn`),
      added: fields.counts(`${side}Added`),
      removed: fields.counts(`${side}Removed`),
      timeMs: fields.counts(`${side}Time`),
    }));
    return { id: fields.text('ID'), inbound, outbound };
  },
  TB_EMPTY: (fields) => ({
    bucket: fields.required(0),
    id: fields.text('ID'),
    readEmptyMs: fields.number('READ'),
    writeEmptyMs: fields.number('WRITTEN'),
    lastRefillMs: fields.number('LAST'),
  }),
  HS_DESC: (fields) => ({
    action: fields.required(0),
    address: fields.required(1),
    authType: fields.required(2),
    directory: fields.text(3) === 'UNKNOWN' ? undefined : parseRelayName(fields.required(3)),
    descriptorId: fields.text(4),
    reason: fields.text('REASON'),
    replica: fields.number('REPLICA'),
    directoryIndex: fields.text('HSDIR_INDEX'),
  }),
  HS_DESC_CONTENT: (fields, { data = '' }) => ({
    address: fields.required(0),
    descriptorId: fields.required(1),
    directory: fields.text(2) === 'UNKNOWN' ? undefined : parseRelayName(fields.required(2)),
    descriptor: data,
  }),
  NETWORK_LIVENESS: (fields) => ({ status: fields.required(0) }),
  PT_LOG: (fields) => ({
    program: fields.required('PT'),
    severity: fields.text('SEVERITY'),
    message: fields.text('MESSAGE'),
  }),
  PT_STATUS: (fields) => ({ program: fields.required('PT'), transport: fields.text('TRANSPORT') }),
} satisfies Record<string, (fields: Fields, body: EventBody) => object>;
