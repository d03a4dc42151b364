import { ENGINES as STAND_IN_ENGINES, type Engine, type LabManifest, readManifest } from '../../src/lab/manifest.js';

export { ensureAptPackages } from '../../src/lab/provision/apt.js';

const running = readManifest(process.env.LAB_MANIFEST!);
const chosenEngine = Number(process.env.LAB_FIREFOX || running.engine);

/** The engines to repeat a test on: both stand-ins, or the one of the real Tor Browser under test. */
export const ENGINES: readonly number[] = running.realBundle ? [running.engine] : STAND_IN_ENGINES;

/** The root of a bundle with that engine, on the same lab. The first call may have to download it. */
export async function bundleFor(engine: number): Promise<string> {
  if (engine === running.engine) return running.tbbRoot;
  const standIn = await import('../../src/lab/stand-in/stand-in.js');
  return standIn.bundleFor(running, engine as Engine);
}

export const lab: LabManifest = { ...running, engine: chosenEngine, tbbRoot: await bundleFor(chosenEngine) };
