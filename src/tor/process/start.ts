import type { Bundle } from '../../bundle/layout.js';
import { abortable } from '../../support/wait.js';
import type { TorControl } from '../control/index.js';
import type { OnionKeys } from '../onions/onion-keys.js';
import { attachTor } from './attach.js';
import { type LaunchOptions, launchTor } from './launch.js';
import type { TorLink } from './link.js';
import { ignoreRefusal } from './refusals.js';

type LinkOptions = Omit<LaunchOptions, 'bundle' | 'runFolder'> & {
  bundle: () => Promise<Bundle>;
  runFolder: () => string;
};

/** Attaches to the tor that the settings name, or else launches our own. Only a launch needs a bundle and a folder. */
export async function linkToTor(options: LinkOptions): Promise<TorLink> {
  const { settings, bundle, runFolder, signal } = options;
  if (settings.torSocks !== undefined) return attachTor(settings.torSocks, settings);
  return launchTor({ ...options, bundle: await abortable(bundle(), signal), runFolder: runFolder() });
}

/** Gives tor the keys, now and whenever it forgets them. False if it will not take them. */
export async function keepKeysInstalled(control: TorControl | undefined, keys: OnionKeys): Promise<boolean> {
  if (!control || !(await keys.install(control))) return false;
  for (const name of ['SIGNAL', 'CONF_CHANGED']) {
    await control.subscribe([name], () => keys.install(control)).catch(ignoreRefusal);
  }
  return true;
}
