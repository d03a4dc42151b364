import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findBundle } from '../bundle/find.js';
import { ToolError } from '../common/errors.js';
import { RunFolder } from '../support/files/run-folder.js';
import { abortable, until, type Wait } from '../support/wait.js';
import { Lifetime } from './lifetime.js';
import type { Engine, LabManifest, Progress } from './manifest.js';
import { startNetwork } from './network/network.js';
import { REFUSED_ADDRESS } from './network/topology.js';
import { fetchThroughTor, type LabRequest } from './network/request.js';
import { provideFirefox, provideObfs4, provideTor } from './provision/programs.js';
import { setupError } from './provision/run.js';
import { createCa, saveCa } from './sites/certificates.js';
import { startFront } from './sites/front.js';
import { startSampleSites } from './sites/samples.js';
import { startSlowLab } from './slow/slow-lab.js';
import { copyRealBundle, joinLab } from './stand-in/lab-copy.js';
import { assembleStandIn } from './stand-in/stand-in.js';

export { type Engine, ENGINES, type LabManifest, type LabRelay, readManifest } from './manifest.js';

const START_TIMEOUT_MS = 300_000;
const PROBE_TIMEOUT_MS = 10_000;

export interface LabOptions {
  progress?: Progress;
  /** The stand-in's Firefox. By default, the installed one. */
  engine?: Engine;
  /** A Tor Browser to use, by way of a private copy, instead of the stand-in. */
  realBundle?: string;
  /** Also gets obfs4proxy, which the stand-in then has as its lyrebird. */
  transports?: boolean;
  /** Also offers Tor's delays and dead sites. */
  slow?: boolean;
}

export interface Lab {
  manifest: LabManifest;
  /** Aborts, with the cause as its reason, if one of the lab's tors dies. */
  failed: AbortSignal;
  stop: () => Promise<void>;
}

/** Starts a private Tor network with its sites and a browser bundle. Resolves once requests get through it. */
export async function startLab(options: LabOptions = {}): Promise<Lab> {
  if (process.platform !== 'linux') throw setupError('The lab runs on Linux only. Use a Debian container or machine.');
  const lifetime = new Lifetime();
  try {
    return { manifest: await bringUp(options, lifetime), failed: lifetime.failed, stop: () => lifetime.stop() };
  } catch (error) {
    await lifetime.stop();
    throw error;
  }
}

async function bringUp(options: LabOptions, lifetime: Lifetime): Promise<LabManifest> {
  options.progress?.("Preparing the lab's tor and browser");
  const source =
    options.realBundle === undefined ? await provideFirefox(options.engine) : findBundle(options.realBundle);
  const programs = await provideTor();
  const binaries = { torBinary: programs.tor, obfs4Binary: options.transports ? await provideObfs4() : undefined };

  const runFolder = new RunFolder();
  lifetime.onStop(() => runFolder.remove());
  const folder = runFolder.path;
  const tbbRoot = join(folder, 'tor-browser');
  if ('root' in source) await copyRealBundle(source, tbbRoot);
  else await assembleStandIn(source, binaries, tbbRoot);

  const wait = startUpWait(lifetime, options.progress);
  const ca = await createCa('torbrowser-mcp lab CA');
  const caFile = saveCa(folder, ca);
  const sitePorts = {
    http: await startFront(folder, 'http', lifetime),
    https: await startFront(folder, 'https', lifetime),
  };
  const network = await startNetwork({ folder, programs, sitePorts, lifetime, wait });
  const { urls, pgpFingerprint } = await startSampleSites({
    folder,
    ca,
    onionHost: network.onionHost,
    sitePorts,
    lifetime,
  });
  const manifest: LabManifest = {
    format: 1,
    pid: process.pid,
    folder,
    manifestFile: join(folder, 'manifest.json'),
    tbbRoot,
    ...('root' in source
      ? { engine: parseInt(source.firefoxVersion ?? '0'), realBundle: source.root }
      : { engine: source.major }),
    caFile,
    ...binaries,
    ...network,
    sitePorts,
    refusedAddress: REFUSED_ADDRESS,
    urls,
    pgpFingerprint,
  };
  await joinLab(tbbRoot, manifest);

  wait.progress("Waiting for the lab's sites to answer through tor");
  const request = { socksPort: network.socksPort, ca: ca.cert };
  await Promise.all(
    [urls.checkUrl, urls.onion].map((url) => until(() => answers(url, request, wait), wait.signal, 250)),
  );
  if (options.slow) manifest.slow = await startSlowLab(manifest, lifetime, wait);
  writeFileSync(manifest.manifestFile, JSON.stringify(manifest, undefined, 2));
  return manifest;
}

function startUpWait(lifetime: Lifetime, progress: Progress | undefined): Wait {
  const timeout = new AbortController();
  let step = '';
  const timer = setTimeout(() => {
    const message = `The lab was not ready after ${START_TIMEOUT_MS / 1000} s. Its last step: ${step}.`;
    timeout.abort(new ToolError('lab_failed', message));
  }, START_TIMEOUT_MS);
  timer.unref();
  return {
    signal: AbortSignal.any([timeout.signal, lifetime.failed]),
    deadline: Date.now() + START_TIMEOUT_MS,
    progress: (message) => {
      step = message;
      progress?.(message);
    },
  };
}

function answers(url: string, request: LabRequest, wait: Wait): Promise<boolean> {
  const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
  const attempt = abortable(fetchThroughTor(url, { ...request, signal }), signal);
  return abortable(attempt, wait.signal).then(
    () => true,
    () => false,
  );
}
