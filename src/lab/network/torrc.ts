import type { Scheme } from '../manifest.js';
import { AUTHORITY, ONION_ADDRESS, type PlannedRelay, RELAYS } from './topology.js';

export interface AuthorityPorts {
  orPort: number;
  dirPort: number;
}

/** The lines that every tor of the lab has, relay or client. */
export function networkLines({ orPort, dirPort }: AuthorityPorts, v3Identity: string, fingerprint: string): string[] {
  const { nickname, address } = AUTHORITY;
  return [
    'TestingTorNetwork 1',
    `DirAuthority ${nickname} orport=${orPort} no-v2 v3ident=${v3Identity} ${address}:${dirPort} ${fingerprint}`,
    // A client is not ready until it knows every relay, so that any of them can be named at once.
    'PathsNeededToBuildCircuits 0.95',
    // A test network turns this off, but a real client refuses to ask for loopback and private addresses.
    'ClientRejectInternalAddresses 1',
  ];
}

export function relayLines(
  { nickname, address }: Pick<PlannedRelay, 'nickname' | 'address'>,
  orPort: number | 'auto' = 'auto',
): string[] {
  return [
    `Nickname ${nickname}`,
    `Address ${address}`,
    `ORPort ${address}:${orPort} IPv4Only`,
    'AddressDisableIPv6 1',
    'AssumeReachable 1',
    'SocksPort 0',
    'ContactInfo lab',
    'NumCPUs 1',
    'ServerDNSDetectHijacking 0',
    'ServerDNSTestAddresses',
  ];
}

export function authorityLines({ orPort, dirPort }: AuthorityPorts): string[] {
  const named = (role: PlannedRelay['role']): string =>
    RELAYS.flatMap((relay) => (relay.role === role ? relay.nickname : [])).join(',');
  return [
    ...relayLines(AUTHORITY, orPort),
    `DirPort ${AUTHORITY.address}:${dirPort}`,
    'ExitRelay 0',
    'AuthoritativeDirectory 1',
    'V3AuthoritativeDirectory 1',
    // Onion services rotate their keys every 24 intervals, and under short ones are briefly unreachable each time.
    'V3AuthVotingInterval 1 hour',
    'V3AuthVoteDelay 20',
    'V3AuthDistDelay 20',
    'TestingV3AuthInitialVoteDelay 2',
    'TestingV3AuthInitialDistDelay 2',
    // Every relay is Running, Stable and Fast from its first second.
    'AuthDirTestReachability 0',
    'AuthDirVoteStableGuaranteeMinUptime 0',
    'AuthDirVoteStableGuaranteeMTBF 0',
    'AuthDirFastGuarantee 1',
    'TestingDirAuthVoteHSDir *',
    `TestingDirAuthVoteGuard ${named('guard')}`,
    'TestingDirAuthVoteGuardIsStrict 1',
    `TestingDirAuthVoteExit ${named('exit')}`,
    'TestingDirAuthVoteExitIsStrict 1',
    // A circuit time-out learnt on idle loopback is milliseconds long, and fails every circuit once the machine is busy.
    'ConsensusParams cbtdisabled=1',
  ];
}

/** Puts the first vote a quarter of an hour away. */
export function holdVoteLines(): string[] {
  const offset = (Math.floor(Date.now() / 1000) + 900) % 1800;
  return ['TestingV3AuthInitialVotingInterval 1800', `TestingV3AuthVotingStartOffset ${offset}`];
}

export const VOTE_NOW_LINES: readonly string[] = ['TestingV3AuthInitialVotingInterval 5'];

/**
 * Clients choose an exit by a summary that lists only ports open to most of the internet, so the policy has to accept
 * `*` on the site ports. Binding to loopback takes that back: the kernel routes such a socket nowhere else.
 */
export function exitLines({ address }: PlannedRelay, sitePorts: Record<Scheme, number>): string[] {
  const accept = (host: string): string[] => Object.values(sitePorts).map((port) => `accept ${host}:${port}`);
  return [
    'ExitRelay 1',
    'IPv6Exit 0',
    'ExitPolicyRejectPrivate 0',
    'ExitPolicyRejectLocalInterfaces 1',
    `ExitPolicy ${[...accept(address), 'reject private:*', ...accept('*4'), 'reject *:*'].join(',')}`,
    `OutboundBindAddress ${address}`,
  ];
}

export function onionServiceLines(folder: string, sitePorts: Record<Scheme, number>): string[] {
  return [
    `HiddenServiceDir ${quotePath(folder)}`,
    `HiddenServicePort 80 ${ONION_ADDRESS}:${sitePorts.http}`,
    `HiddenServicePort 443 ${ONION_ADDRESS}:${sitePorts.https}`,
  ];
}

export function quotePath(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}
