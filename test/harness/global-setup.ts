import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ENGINES, readManifest, startLab } from '../../src/lab/index.js';
import { isProcessAlive } from '../../src/support/processes/process-alive.js';

/** Test processes inherit the variables that are set here. */
export default async function setup() {
  const stopLab = await ensureLab();
  const shared = (process.env.SHARED_SERVERS_FOLDER = mkdtempSync(join(tmpdir(), 'tbm-')));
  return async () => {
    await stopLab?.();
    rmSync(shared, { recursive: true, force: true, maxRetries: 10 });
  };
}

/** Starts one lab for the whole run, unless LAB_MANIFEST names a running one. */
async function ensureLab() {
  const { LAB_MANIFEST, LAB_FIREFOX, TBB_ROOT } = process.env;
  const engine = ENGINES.find((major) => String(major) === LAB_FIREFOX);
  if (LAB_FIREFOX && !engine) throw new Error(`LAB_FIREFOX must be ${ENGINES.join(' or ')}.`);
  if (LAB_FIREFOX && TBB_ROOT) throw new Error('LAB_FIREFOX chooses a stand-in, so it cannot go with TBB_ROOT.');

  if (LAB_MANIFEST) {
    if (!existsSync(LAB_MANIFEST) || !isProcessAlive(readManifest(LAB_MANIFEST).pid)) {
      throw new Error(`LAB_MANIFEST names ${LAB_MANIFEST}, but no lab is running there.`);
    }
    if (TBB_ROOT && !readManifest(LAB_MANIFEST).realBundle) {
      throw new Error('TBB_ROOT is set, but the lab that LAB_MANIFEST names has the stand-in. Unset one of them.');
    }
    return;
  }
  const lab = await startLab({
    engine,
    realBundle: TBB_ROOT || undefined,
    transports: true,
    progress: (message) => console.error(message),
  });
  lab.failed.addEventListener('abort', () => console.error(lab.failed.reason));
  process.env.LAB_MANIFEST = lab.manifest.manifestFile;
  return async () => {
    await lab.stop();
    delete process.env.LAB_MANIFEST;
  };
}
