import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { removeFolder } from '../../support/files/run-folder.js';
import { OwnedProcess } from '../../support/processes/owned-process.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { browserEnvironment } from './environment.js';
import type { LaunchPlan } from './plan.js';
import { prepareProfile, type Profile } from './profile.js';

const FLAGS = ['--no-remote', '--marionette', '--remote-debugging-port', '0', '--remote-allow-system-access'];

interface Started {
  child: OwnedProcess;
  sandbox: Sandbox | undefined;
  profile: Profile;
  /** Ends the process, and releases its profile and temporary files. */
  cleanUp: () => Promise<void>;
}

export async function startProcess(plan: LaunchPlan, headless: boolean, geckodriver?: string): Promise<Started> {
  const folder = mkdtempSync(join(plan.runFolder, 'browser-'));
  let sandbox: Sandbox | undefined;
  let profile: Profile | undefined;
  let child: OwnedProcess | undefined;
  const giveBack = async (): Promise<void> => {
    await child?.stop();
    sandbox?.close();
    profile?.release();
    removeFolder(folder);
  };
  // Clean-up runs only once, since a second release could take the profile's lock from its next holder.
  let cleaning: Promise<void> | undefined;
  const cleanUp = (): Promise<void> => (cleaning ??= giveBack());
  try {
    sandbox = plan.settings.sandbox ? new Sandbox(plan, folder) : undefined;
    profile = prepareProfile(sandbox?.plan ?? plan, folder);
    const args = ['--profile', profile.path, ...FLAGS, ...(headless ? ['--headless'] : [])];
    // The bundled fonts are found relative to this folder.
    const cwd = plan.bundle.browserDir;
    child = sandbox
      ? await sandbox.start(args, profile.path, headless, geckodriver)
      : new OwnedProcess(plan.bundle.browserBinary, args, { cwd, env: browserEnvironment(plan, folder) });
    return { child, sandbox, profile, cleanUp };
  } catch (error) {
    await cleanUp();
    throw error;
  }
}
