import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK } from '../../support/listen.js';
import { until, type Wait } from '../../support/wait.js';
import type { Lifetime } from '../lifetime.js';
import type { LabManifest, SlowLab } from '../manifest.js';
import { TorNode } from '../network/tor-node.js';
import { publishDeadOnions } from './dead-onions.js';
import { startDelayProxy } from './delays.js';
import { startFailingSites } from './failing-sites.js';

/** Adds Tor's delays and failures to a running lab, from any process. Its other clients stay as fast as they were. */
export async function startSlowLab(lab: LabManifest, lifetime: Lifetime, wait: Wait): Promise<SlowLab> {
  wait.progress("Starting the lab's slow client and its dead sites");
  const folder = mkdtempSync(join(lab.folder, 'slow-'));
  lifetime.onStop(() => rmSync(folder, { recursive: true, force: true }));
  const addresses = lab.relays.map(({ address }) => address);
  const torrcLines = [`HTTPSProxy ${LOOPBACK}:${await startDelayProxy(addresses, lifetime)}`];
  const torrcFile = join(folder, 'torrc');
  writeFileSync(torrcFile, `${torrcLines.join('\n')}\n`);

  const connected = async (name: string, lines: string[]): Promise<TorNode> => {
    const node = new TorNode(lab.torBinary, join(folder, name));
    node.configure([...lab.clientTorrc, ...lines]);
    lifetime.own(`The lab's tor "${name}"`, node.start());
    await until(() => node.read('log').includes('Bootstrapped 100%'), wait.signal, 100);
    return node;
  };
  const [client, onions, sites] = await Promise.all([
    connected('slow-client', [...torrcLines, `SocksPort ${LOOPBACK}:auto`]),
    connected('dead-onions', ['SocksPort 0', `ControlPort ${LOOPBACK}:auto`, 'CookieAuthentication 1']).then((node) =>
      publishDeadOnions(node, wait.signal),
    ),
    startFailingSites(lab, lifetime),
  ]);
  return { torrcFile, torrcLines, socksPort: client.portOf('Socks'), urls: { ...onions, ...sites } };
}
