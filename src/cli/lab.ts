import { once } from 'node:events';
import { type Lab, startLab } from '../lab/index.js';
import { LAB_NOTICE } from './practice-network.js';
import { print } from './print.js';
import { closeAtExit } from './shutdown.js';

/** Starts the lab for a command that a person runs, showing its progress. */
export async function startLabAloud(realBundle: string | undefined, transports = false): Promise<Lab> {
  print(`Starting the lab. ${LAB_NOTICE}`);
  const lab = await startLab({ realBundle, transports, progress: (message) => print(`  ${message}`) });
  closeAtExit(() => lab.stop());
  return lab;
}

/** Keeps a lab up for several servers or test runs. */
export async function keepLab(realBundle: string | undefined): Promise<void> {
  const { manifest, failed } = await startLabAloud(realBundle, true);
  print(`
Onion site:    ${manifest.urls.onion}
Other sites:   ${manifest.urls.news} ${manifest.urls.library}
For a server:  NODE_EXTRA_CA_CERTS=${manifest.caFile} torbrowser-mcp --tbb-root ${manifest.tbbRoot}
For the tests: LAB_MANIFEST=${manifest.manifestFile} npm test

The lab runs until you press Ctrl+C.`);
  await once(failed, 'abort');
  failed.throwIfAborted();
}
