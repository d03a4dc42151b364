import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { ToolError } from '../common/errors.js';
import { resolveTypedPath, userFolders } from '../support/files/user-folders.js';
import { type Bundle, describeBundle } from './layout.js';

const BELOW_ROOT = /^(Browser|Contents|MacOS|firefox(\.real|\.exe)?|start-tor-browser(\.desktop)?)$/;

/** Finds Tor Browser at the path that the user gave or, with none, in the usual places. Never another browser. */
export function findBundle(given: string | undefined, platform: NodeJS.Platform = process.platform): Bundle {
  const places = given === undefined ? usualPlaces(platform) : rootsMeantBy(resolveTypedPath(given));
  for (const place of places) {
    const bundle = describeBundle(place);
    if (bundle) return bundle;
  }
  const getIt =
    platform === 'linux' ? 'run `torbrowser-mcp install`' : 'get it from https://www.torproject.org/download/';
  throw new ToolError(
    'bundle_not_found',
    `No Tor Browser found. Looked in: ${places.join(', ')}. Name its folder with --tbb-root or TBB_ROOT, or ${getIt}.`,
  );
}

/** Each Tor Browser at the given path or in a usual place. */
export function installedBundles(given: string | undefined): Bundle[] {
  const places = [
    ...(given === undefined ? [] : rootsMeantBy(resolveTypedPath(given))),
    ...usualPlaces(process.platform),
  ];
  return places.flatMap((place) => describeBundle(place) ?? []);
}

function rootsMeantBy(path: string): string[] {
  const real = existsSync(path) ? realpathSync(path) : path;
  const roots = [real];
  for (let inner = real; BELOW_ROOT.test(basename(inner)); inner = dirname(inner)) roots.unshift(dirname(inner));
  return roots;
}

function usualPlaces(platform: NodeJS.Platform): string[] {
  const home = homedir();
  const within = (folders: string[], ...names: string[]): string[] =>
    names.flatMap((name) => folders.map((folder) => join(folder, name)));
  if (platform === 'darwin') {
    return within(['/Applications', join(home, 'Applications')], 'Tor Browser.app', 'Tor Browser Alpha.app');
  }
  if (platform === 'win32') {
    return within([join(home, 'Desktop'), join(home, 'OneDrive', 'Desktop'), home], 'Tor Browser', 'Tor Browser Alpha');
  }
  const launcherDataDirs = [
    join(home, '.var', 'app', 'org.torproject.torbrowser-launcher', 'data'),
    process.env.XDG_DATA_HOME || join(home, '.local', 'share'),
  ];
  const unpackedIn = [
    home,
    join(home, 'Desktop'),
    join(home, 'Downloads'),
    join(home, '.tb'),
    '/opt',
    '/usr/local/lib',
  ];
  return [
    userFolders().install,
    ...within(unpackedIn, 'tor-browser'),
    // torbrowser-launcher's copy comes last, since AppArmor may keep it from our files.
    ...within(launcherDataDirs, 'torbrowser/tbb/x86_64/tor-browser'),
  ];
}
