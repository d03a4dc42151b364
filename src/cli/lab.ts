import { once } from 'node:events';
import { type Lab, type LabOptions, startLab } from '../lab/index.js';
import type { SlowLab } from '../lab/manifest.js';
import { LAB_NOTICE } from './practice-network.js';
import { print } from './print.js';
import { closeAtExit } from './shutdown.js';

/** Starts the lab for a command that a person runs, showing its progress. */
export async function startLabAloud(
  realBundle: string | undefined,
  extras: Pick<LabOptions, 'transports' | 'slow'> = {},
): Promise<Lab> {
  print(`Starting the lab. ${LAB_NOTICE}`);
  const lab = await startLab({ realBundle, ...extras, progress: (message) => print(`  ${message}`) });
  closeAtExit(() => lab.stop());
  return lab;
}

/** Keeps a lab up for several servers or test runs. */
export async function keepLab(realBundle: string | undefined, slow = false): Promise<void> {
  const { manifest, failed } = await startLabAloud(realBundle, { transports: true, slow });
  const delays = manifest.slow ? ` --torrc ${manifest.slow.torrcFile}` : '';
  print(`
Onion site:    ${manifest.urls.onion}
Reading room:  ${manifest.urls.readingRoom} (PGP key ${manifest.pgpFingerprint})
Other sites:   ${manifest.urls.news} ${manifest.urls.library}
For a server:  NODE_EXTRA_CA_CERTS=${manifest.caFile} torbrowser-mcp --tbb-root ${manifest.tbbRoot}${delays}
For the tests: LAB_MANIFEST=${manifest.manifestFile} npm ${slow ? 'run test:slow' : 'test'}
${manifest.slow ? describeSlow(manifest.slow) : ''}
The lab runs until you press Ctrl+C.`);
  await once(failed, 'abort');
  failed.throwIfAborted();
}

function describeSlow({ socksPort, urls }: SlowLab): string {
  return `
Slow SOCKS:    127.0.0.1:${socksPort}
Dead onions:   ${urls.deadOnion} ${urls.silentOnion}
Failing sites: ${urls.stalls} ${urls.stallsHalfway} ${urls.resets}
`;
}
