import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lab } from './lab.js';

const asUser = process.getuid() !== 0;
const UNSHARE = [...(asUser ? ['--user', '--map-root-user'] : []), '--net', '--mount'];

// With an address and a default route the machine looks online, and a stray packet is counted. The wire ends in here.
// Resolver daemons are reached by files, which a network namespace does not hide, so lookups are sent to plain DNS.
const SET_UP = `set -e; PATH="$PATH:/usr/sbin:/sbin"
  ip link set lo up
  ip link add near type veth peer name far
  ip address add 192.0.2.2/24 dev near; ip link set near up; ip link set far up
  ip route add default via 192.0.2.1
  mount --bind "$0/resolv.conf" /etc/resolv.conf; mount --bind "$0/nsswitch.conf" /etc/nsswitch.conf
  if [ -d /var/run/nscd ]; then mount -t tmpfs none /var/run/nscd; fi
  exec "$@"`;

// A socket belongs to the namespace that it was made in, so this hands the test listeners that are inside.
const HOLDER = `
  const dns = require('dgram').createSocket('udp4').on('message', (query, { port, address }) => {
    query.writeUInt16BE(0x8183, 2);
    dns.send(query, port, address);
  });
  dns.bind(53, '127.0.0.1', () => process.send('ready'));
  process.on('message', (address) => {
    const server = require('net').createServer();
    server.listen(address, () => process.send('listening', server, () => server.close()));
  });
  process.on('disconnect', () => process.exit());`;

function withResolverFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'tbm-namespace-'));
  writeFileSync(join(folder, 'resolv.conf'), 'nameserver 127.0.0.1\n');
  writeFileSync(join(folder, 'nsswitch.conf'), 'passwd: files\ngroup: files\nhosts: files dns\n');
  return folder;
}

/** Why this machine cannot make the namespace, or false if it can. */
export function whyNoNamespace(): string | false {
  const folder = withResolverFiles();
  const { status, stderr, error } = spawnSync('unshare', [...UNSHARE, 'sh', '-c', SET_UP, folder, 'true']);
  rmSync(folder, { recursive: true });
  return status !== 0 && `no network namespace can be made here: ${error?.message ?? stderr}`;
}

/** Each `address:port` at which a client reaches the lab's relays. */
function relayAddresses(): string[] {
  const consensus = readFileSync(join(lab.folder, 'nodes', 'authority', 'cached-consensus'), 'utf8');
  return [...consensus.matchAll(/^r .* (\S+) (\d+) \d+$/gm)].map(([, address, port]) => `${address}:${port}`);
}

export type Namespace = Awaited<ReturnType<typeof makeNamespace>>;

/** A network of the test's own. Its only way out is to the lab's relays, and its name server knows no name. */
export async function makeNamespace() {
  const folder = withResolverFiles();
  const holder = spawn('unshare', [...UNSHARE, 'sh', '-c', SET_UP, folder, process.execPath, '-e', HOLDER], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  await once(holder, 'message');
  const servers: Server[] = [];

  async function listen(onConnection: (socket: Socket) => void, host = '127.0.0.1', port = 0): Promise<number> {
    holder.send({ host, port });
    const [, server] = await once(holder, 'message');
    server.on('connection', (socket) => onConnection(socket.on('error', () => undefined)));
    servers.push(server);
    return server.address().port;
  }

  const relays = relayAddresses();
  for (const [host, port] of relays.map((relay) => relay.split(':'))) {
    const forward = (inside: Socket) => {
      const outside = connect(Number(port), host).on('error', () => inside.destroy());
      inside.on('close', () => outside.destroy());
      inside.setNoDelay().pipe(outside.setNoDelay()).pipe(inside);
    };
    await listen(forward, host, Number(port));
  }

  return {
    folder,
    relays,
    listen,
    /** Runs the command after it inside. */
    enter: [
      'nsenter',
      '--target',
      String(holder.pid),
      ...(asUser ? ['--user', '--preserve-credentials'] : []),
      '--net',
      '--mount',
    ],
    /** The kernel's count of every UDP datagram sent inside, DNS among them. */
    datagramsSent(): number {
      const read = (file: string) => readFileSync(`/proc/${holder.pid}/net/${file}`, 'utf8');
      const overIpv4 = /^Udp: \d+ \d+ \d+ (\d+)/m.exec(read('snmp'))[1];
      return Number(overIpv4) + Number(/^Udp6OutDatagrams\s+(\d+)/m.exec(read('snmp6'))[1]);
    },
    close() {
      for (const server of servers) server.close();
      holder.disconnect();
      rmSync(folder, { recursive: true });
    },
  };
}
