import { Fields, parseRelayName, parseTime, type RelayName } from './fields.js';
import type { ReplyLine } from './framing.js';
import { splitPair, unquote } from './syntax.js';

export interface Circuit {
  id: string;
  status: string;
  path: RelayName[];
  buildFlags: string[];
  purpose: string | undefined;
  hsState: string | undefined;
  /** The onion address, without `.onion`. */
  rendQuery: string | undefined;
  /** The kind and effort of the puzzle solved for this rendezvous, such as `v1,8`. */
  proofOfWork?: string | undefined;
  timeCreated: Date | undefined;
  reason: string | undefined;
  remoteReason: string | undefined;
  socksUsername: string | undefined;
  socksPassword: string | undefined;
  /** Shared by the legs of one conflux set. */
  confluxId: string | undefined;
}

export interface Stream {
  id: string;
  status: string;
  /** The circuit's id, or "0" while the stream is not attached. */
  circuitId: string;
  /** `host:port` */
  target: string;
  reason: string | undefined;
  remoteReason: string | undefined;
  source: string | undefined;
  sourceAddress: string | undefined;
  purpose: string | undefined;
  socksUsername: string | undefined;
  socksPassword: string | undefined;
  clientProtocol: string | undefined;
  nymEpoch: number | undefined;
  sessionGroup: number | undefined;
  isolationFields: string[];
}

export interface EntryGuard extends RelayName {
  status: string;
}

/** One relay's entry in the consensus. */
export interface RouterStatus {
  fingerprint: string;
  nickname: string;
  published: Date | undefined;
  address: string;
  orPort: number;
  flags: string[];
  bandwidth: number | undefined;
  /** The exit policy's summary, such as `accept 80,443`, where tor knows it. */
  exitPolicy: string | undefined;
}

export function readCircuit(fields: Fields): Circuit {
  return {
    id: fields.required(0),
    status: fields.required(1),
    path: fields.path(2),
    buildFlags: fields.list('BUILD_FLAGS'),
    purpose: fields.text('PURPOSE'),
    hsState: fields.text('HS_STATE'),
    rendQuery: fields.text('REND_QUERY'),
    proofOfWork: fields.text('HS_POW'),
    timeCreated: fields.time('TIME_CREATED'),
    reason: fields.text('REASON'),
    remoteReason: fields.text('REMOTE_REASON'),
    socksUsername: fields.text('SOCKS_USERNAME'),
    socksPassword: fields.text('SOCKS_PASSWORD'),
    confluxId: fields.text('CONFLUX_ID'),
  };
}

export function readStream(fields: Fields): Stream {
  return {
    id: fields.required(0),
    status: fields.required(1),
    circuitId: fields.required(2),
    target: fields.required(3),
    reason: fields.text('REASON'),
    remoteReason: fields.text('REMOTE_REASON'),
    source: fields.text('SOURCE'),
    sourceAddress: fields.text('SOURCE_ADDR'),
    purpose: fields.text('PURPOSE'),
    socksUsername: fields.text('SOCKS_USERNAME'),
    socksPassword: fields.text('SOCKS_PASSWORD'),
    clientProtocol: fields.text('CLIENT_PROTOCOL'),
    nymEpoch: fields.number('NYM_EPOCH'),
    sessionGroup: fields.number('SESSION_GROUP'),
    isolationFields: fields.list('ISO_FIELDS'),
  };
}

export function readEntryGuard(fields: Fields): EntryGuard {
  return { ...parseRelayName(fields.required(0)), status: fields.required(1) };
}

/** Reads a GETINFO value that has one item on each line. */
export function readEachLine<T>(text: string, read: (fields: Fields) => T): T[] {
  return text.split('\n').flatMap((line) => (line === '' ? [] : [read(new Fields(line))]));
}

/** Reads the `r`, `s`, `w` and `p` lines of `ns/all`, `ns/id/…` and the NS and NEWCONSENSUS events. */
export function parseRouterStatuses(text: string): RouterStatus[] {
  const routers: RouterStatus[] = [];
  for (const line of text.split('\n')) {
    const [kind, ...values] = line.split(' ');
    const router = routers.at(-1);
    if (kind === 'r') routers.push(startRouter(values));
    else if (router && kind === 's') router.flags = values;
    else if (router && kind === 'w') router.bandwidth = new Fields(line).number('Bandwidth');
    else if (router && kind === 'p') router.exitPolicy = values.join(' ');
  }
  return routers;
}

function startRouter([nickname = '', identity = '', ...rest]: string[]): RouterStatus {
  // These fields are counted from the end, since only one flavour of consensus has a digest before them.
  const [date = '', time = '', address = '', orPort] = rest.slice(-5);
  return {
    fingerprint: Buffer.from(identity, 'base64').toString('hex').toUpperCase(),
    nickname,
    published: parseTime(`${date} ${time}`),
    address,
    orPort: Number(orPort),
    flags: [],
    bandwidth: undefined,
    exitPolicy: undefined,
  };
}

/** Reads the `Key=value` lines of GETCONF and CONF_CHANGED. An option that is unset has no values. */
export function readOptions(lines: ReplyLine[]): Record<string, string[]> {
  const options = new Map<string, string[]>();
  for (const [key, value] of lines.map(({ text }) => splitPair(text))) {
    options.set(key, [...(options.get(key) ?? []), ...(value ? [unquote(value)] : [])]);
  }
  return Object.fromEntries(options);
}
