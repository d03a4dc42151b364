import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { installedBundles } from './find.js';
import type { Bundle } from './layout.js';

const macData = (): string => join(homedir(), 'Library', 'Application Support', 'TorBrowser-Data');
const packagedData = (): string => join(homedir(), '.tor-browser', 'TorBrowser', 'Data');

/** Where that Tor Browser keeps its user's profiles and tor's state. */
export function dataFolders({ root, browserDir, resourcesDir }: Bundle): string[] {
  if (browserDir !== resourcesDir) return [join(dirname(root), 'TorBrowser-Data'), macData()];
  const packaged = ['is-packaged-app', 'system-install'].some((name) => existsSync(join(browserDir, name)));
  return [join(browserDir, 'TorBrowser', 'Data'), ...(packaged ? [packagedData()] : [])];
}

/** The data of each Tor Browser that can be found: the one at `tbbRoot`, and those that the server does not use. */
export function allUsersData(tbbRoot: string | undefined): string[] {
  const folders = [...installedBundles(tbbRoot).flatMap(dataFolders), macData(), packagedData()];
  return [...new Set(folders)].filter((folder) => existsSync(folder));
}
