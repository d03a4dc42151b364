import { existsSync, readdirSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { userFolders } from '../support/files/user-folders.js';

export const GECKODRIVER_NAME = process.platform === 'win32' ? 'geckodriver.exe' : 'geckodriver';

/** The cache of geckodriver, which holds a folder for each version. */
export function geckodriverCache(): string {
  return join(userFolders().cache, 'geckodriver');
}

/** Looks in the browser's folder, on PATH, then in the cache, newest version first. */
export function findGeckodriver(browserDir?: string): string | undefined {
  const cache = geckodriverCache();
  const versions = existsSync(cache) ? readdirSync(cache) : [];
  versions.sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  const folders = [
    browserDir ?? '',
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((name) => join(cache, name)),
  ];
  return folders
    .filter(isAbsolute)
    .map((folder) => join(folder, GECKODRIVER_NAME))
    .find(existsSync);
}
