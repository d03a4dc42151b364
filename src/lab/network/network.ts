import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { freePort, LOOPBACK } from '../../support/listen.js';
import { until, type Wait } from '../../support/wait.js';
import type { Lifetime } from '../lifetime.js';
import type { LabManifest, Scheme } from '../manifest.js';
import type { TorPrograms } from '../provision/programs.js';
import { run } from '../provision/run.js';
import { isKnownHost } from '../sites/hosts.js';
import { startDnsServer } from './dns.js';
import { AUTHORITY, geoipText, type PlannedRelay, REFUSED_ADDRESS, REFUSED_HOST, RELAYS } from './topology.js';
import { TorNode } from './tor-node.js';
import * as torrc from './torrc.js';

export type Network = Pick<LabManifest, 'clientTorrc' | 'geoipFile' | 'relays' | 'socksPort' | 'onionHost'>;

export interface NetworkSetup {
  folder: string;
  programs: TorPrograms;
  sitePorts: Record<Scheme, number>;
  lifetime: Lifetime;
  wait: Wait;
}

/**
 * Each step waits for a fact rather than for a time. Above all, the first consensus stands for up to an hour, so the
 * vote is held back until the authority knows every relay.
 */
export async function startNetwork(setup: NetworkSetup): Promise<Network> {
  const { folder, sitePorts, wait } = setup;
  const nodeNamed = (name: string): TorNode => new TorNode(setup.programs.tor, join(folder, 'nodes', name));
  const start = (node: TorNode, lines: string[]): void => {
    node.configure(lines);
    setup.lifetime.own(`The lab's tor "${basename(node.folder)}"`, node.start());
  };
  const waitFor = <T>(check: () => T | undefined | false): Promise<T> => until(check, wait.signal, 100);
  const geoipFile = join(folder, 'geoip');
  writeFileSync(geoipFile, geoipText());

  wait.progress("Starting the lab's directory authority");
  const authority = nodeNamed(AUTHORITY.nickname);
  const ports = { orPort: await freePort(AUTHORITY.address), dirPort: await freePort(AUTHORITY.address) };
  const [v3Identity] = await Promise.all([makeAuthorityKeys(authority, ports, setup), authority.makeRelayKeys()]);
  const clientTorrc = torrc.networkLines(ports, v3Identity, authority.fingerprint);
  const authorityTorrc = [
    ...clientTorrc,
    ...torrc.authorityLines(ports),
    await resolverLine(authority, AUTHORITY, setup),
  ];
  start(authority, [...authorityTorrc, ...torrc.holdVoteLines()]);
  await waitFor(() => authority.read('log').includes('Bootstrapped'));

  wait.progress("Starting the lab's relays");
  const relays = RELAYS.map((relay) => ({ relay, node: nodeNamed(relay.nickname) }));
  for (const { relay, node } of relays) {
    const exitLines = relay.role === 'exit' ? torrc.exitLines(relay, sitePorts) : ['ExitRelay 0'];
    start(node, [...clientTorrc, ...torrc.relayLines(relay), ...exitLines, await resolverLine(node, relay, setup)]);
  }
  const everyRelay = [{ relay: AUTHORITY, node: authority }, ...relays];
  await waitFor(() => {
    const descriptors = authority.read('cached-descriptors') + authority.read('cached-descriptors.new');
    return everyRelay.every(({ relay }) => descriptors.includes(`\nrouter ${relay.nickname} `));
  });

  wait.progress("Waiting for the lab's consensus");
  authority.configure([...authorityTorrc, ...torrc.VOTE_NOW_LINES]);
  authority.reload();
  const validAfter = await waitFor(() => /^valid-after (.+)$/m.exec(authority.read('cached-microdesc-consensus'))?.[1]);
  await waitFor(() => Date.now() >= Date.parse(`${validAfter}Z`));
  for (const { node } of relays) node.reload();
  await waitFor(() => relays.every(({ node }) => microdescriptorCount(node) >= everyRelay.length));

  wait.progress("Starting the lab's onion service");
  const client = nodeNamed('onion');
  start(client, [
    ...clientTorrc,
    `SocksPort ${LOOPBACK}:auto`,
    ...torrc.onionServiceLines(client.path('site'), sitePorts),
  ]);
  await waitFor(() => client.read('log').includes('Bootstrapped 100%'));
  return {
    clientTorrc,
    geoipFile,
    relays: everyRelay.map(({ relay, node }) => ({ ...relay, fingerprint: node.fingerprint })),
    socksPort: client.portOf('Socks'),
    onionHost: client.read('site/hostname').trim(),
  };
}

async function makeAuthorityKeys(node: TorNode, ports: torrc.AuthorityPorts, setup: NetworkSetup): Promise<string> {
  const args = ['--create-identity-key', '--passphrase-fd', '0', '-a', `${AUTHORITY.address}:${ports.dirPort}`];
  await run(setup.programs.gencert, args, { cwd: node.path('keys'), input: '\n' });
  return /^fingerprint (\w+)/m.exec(node.read('keys/authority_certificate'))?.[1] ?? '';
}

/** Each relay has a name server that puts all sites at the relay's own address, which tells the sites their exit. */
async function resolverLine(node: TorNode, relay: PlannedRelay, { folder, lifetime }: NetworkSetup): Promise<string> {
  const server = await startDnsServer((name) => {
    if (name === REFUSED_HOST) return REFUSED_ADDRESS;
    return isKnownHost(folder, name) ? relay.address : undefined;
  });
  lifetime.onStop(() => void server.close());
  writeFileSync(node.path('resolv.conf'), `nameserver ${LOOPBACK}:${server.address().port}\n`);
  return `ServerDNSResolvConfFile ${torrc.quotePath(node.path('resolv.conf'))}`;
}

function microdescriptorCount(node: TorNode): number {
  return (node.read('cached-microdescs') + node.read('cached-microdescs.new')).split('\nntor-onion-key ').length - 1;
}
