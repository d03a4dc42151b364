import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Bundle } from './layout.js';
import { dataFolders } from './user-data.js';

/** The states that make Firefox run its updater at start-up, before any pref could stop it. */
const ACTED_ON = /^(pending(?!-elevate)|applied)/;

export const UPDATE_REMEDY =
  'Start Tor Browser once by hand and let it finish the update. On Windows, quit the MCP client first, as its tor keeps files of the install open.';

/** Whether Tor Browser has downloaded an update, which its next start would install. */
export function hasPendingUpdate(bundle: Bundle): boolean {
  return updateRoots(bundle).some((root) => ACTED_ON.test(statusIn(root)));
}

function updateRoots(bundle: Bundle): string[] {
  const { root, browserDir, resourcesDir } = bundle;
  if (browserDir === resourcesDir) return [browserDir, join(browserDir, 'TorBrowser', 'UpdateInfo')];
  // Several apps can share one data folder, so each has a folder there that repeats its own path.
  const appPath = realpathSync(root).replace(/\.app$/, '');
  return dataFolders(bundle).flatMap((data) => [join(data, 'UpdateInfo', appPath), join(data, 'UpdateInfo')]);
}

function statusIn(updateRoot: string): string {
  try {
    return readFileSync(join(updateRoot, 'updates', '0', 'update.status'), 'latin1');
  } catch {
    // What we cannot read, the browser cannot either.
    return '';
  }
}
