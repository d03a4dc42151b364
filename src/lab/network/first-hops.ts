import { randomBytes } from 'node:crypto';
import { freePort } from '../../support/listen.js';
import { until } from '../../support/wait.js';
import type { LabManifest } from '../manifest.js';
import { BRIDGE } from './topology.js';
import { TorNode } from './tor-node.js';
import { relayLines } from './torrc.js';

const IPV6_LOOPBACK = '::1';

export interface FirstHop {
  /** For `--bridge`. */
  line: string;
  address: string;
  port: number;
  fingerprint: string;
}

export interface LabBridge extends FirstHop {
  nickname: string;
  /** The other address in its descriptor, since a relay must have one in IPv4. */
  ipv4Address: string;
  stop: () => Promise<void>;
}

/** Starts a bridge into the lab on `[::1]`, with its files in `folder`. It runs only for those who ask for it. */
export async function startBridge(lab: LabManifest, folder: string, signal: AbortSignal): Promise<LabBridge> {
  const port = await freePort(IPV6_LOOPBACK);
  const node = new TorNode(lab.torBinary, folder);
  node.configure([
    ...lab.clientTorrc,
    ...relayLines(BRIDGE),
    `ORPort [${IPV6_LOOPBACK}]:${port} NoAdvertise`,
    ...['BridgeRelay 1', 'PublishServerDescriptor 0', 'ExitRelay 0'],
  ]);
  const tor = node.start();
  const ready = (): boolean => {
    if (!tor.running) throw new Error(`The lab's bridge did not start: ${tor.output}`);
    return node.read('log').includes('Bootstrapped 100%');
  };
  await until(ready, signal, 100).catch(async (error: unknown) => {
    await tor.stop();
    throw error;
  });
  const hop = firstHop(IPV6_LOOPBACK, port, node.fingerprint);
  return { ...hop, nickname: BRIDGE.nickname, ipv4Address: BRIDGE.address, stop: () => tor.stop() };
}

/** A first hop on a closed port of a loopback address, of which tor reports each failed connection. */
export async function refusingFirstHop(address = IPV6_LOOPBACK): Promise<FirstHop> {
  return firstHop(address, await freePort(address), randomBytes(20).toString('hex').toUpperCase());
}

function firstHop(address: string, port: number, fingerprint: string): FirstHop {
  const line = `${address.includes(':') ? `[${address}]` : address}:${port} ${fingerprint}`;
  return { line, address, port, fingerprint };
}
