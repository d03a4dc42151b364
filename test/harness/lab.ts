import { ENGINES, type Engine, type LabManifest, readManifest } from '../../src/lab/manifest.js';

export { ensureAptPackages } from '../../src/lab/provision/apt.js';

const running = readManifest(process.env.LAB_MANIFEST!);
const usualEngine = Number(process.env.LAB_FIREFOX || running.engine);
const runsOnOtherEngine = Boolean(process.env.LAB_OTHER_ENGINE) && !running.realBundle;
const chosenEngine = runsOnOtherEngine ? ENGINES.find((engine) => engine !== usualEngine) : usualEngine;

/** The engine under test, then under `npm run test:engine` the usual one, for a test that needs both. */
export const ENGINES_AT_HAND: readonly number[] = [...new Set([chosenEngine, usualEngine])];

/** The root of a bundle with that engine, on the same lab. The first call may have to download it. */
export async function bundleFor(engine: number): Promise<string> {
  if (engine === running.engine) return running.tbbRoot;
  const standIn = await import('../../src/lab/stand-in/stand-in.js');
  return standIn.bundleFor(running, engine as Engine);
}

export const lab: LabManifest = { ...running, engine: chosenEngine, tbbRoot: await bundleFor(chosenEngine) };
