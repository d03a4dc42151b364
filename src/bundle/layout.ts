import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const NOSCRIPT_ID = '{73a6fe31-595d-460b-a920-fcc0f8843232}';

/** An installed Tor Browser. Optional parts are undefined when the install lacks them. */
export interface Bundle {
  root: string;
  /** The browser's working folder: `Browser/`, or `Contents/MacOS/` on macOS. */
  browserDir: string;
  /** Holds `omni.ja`, `application.ini` and `fonts/`. */
  resourcesDir: string;
  browserBinary: string;
  torBinary: string | undefined;
  /** tor's working folder: the transport paths in `torrc-defaults` are relative to it. */
  torWorkingDir: string;
  torrcDefaults: string | undefined;
  geoip: string | undefined;
  geoip6: string | undefined;
  noscript: string | undefined;
  /** Tor Browser's own version, such as 15.0.19. */
  version: string | undefined;
  firefoxVersion: string | undefined;
  /** When the browser was built, as `YYYYMMDDhhmmss`. */
  buildId: string | undefined;
}

/** Describes the Tor Browser whose install root is exactly `root`. Plain Firefox is not one. */
export function describeBundle(root: string): Bundle | undefined {
  const mac = existsSync(join(root, 'Contents', 'MacOS'));
  // Tails has no `Browser/` level.
  const browserDir = mac ? join(root, 'Contents', 'MacOS') : (firstExisting([root], 'Browser') ?? root);
  const resourcesDir = mac ? join(root, 'Contents', 'Resources') : browserDir;
  const browserBinary = firstExisting([browserDir], 'firefox.exe', 'firefox', 'firefox.real');
  const torDir = mac ? join(browserDir, 'Tor') : join(browserDir, 'TorBrowser', 'Tor');
  const torBinary = firstExisting([torDir], 'tor.exe', 'tor');
  const versionFile = firstExisting([resourcesDir], 'tbb_version.json');
  if (!browserBinary || !(torBinary ?? versionFile)) return undefined;

  // Tor Browser 16 keeps tor's files in the first of these, 15 in the second.
  const torDataDirs = [join(resourcesDir, 'TorBrowser', 'Tor'), join(resourcesDir, 'TorBrowser', 'Data', 'Tor')];
  const addonDirs = [
    join(resourcesDir, 'distribution', 'extensions'),
    join(resourcesDir, 'TorBrowser', 'Data', 'Browser', 'profile.default', 'extensions'),
    join(root, '..', '..', 'share', 'tor-browser-extensions'),
  ];
  const applicationIni = firstExisting([resourcesDir], 'application.ini');
  return {
    root,
    browserDir,
    resourcesDir,
    browserBinary,
    torBinary,
    torWorkingDir: mac ? torDir : browserDir,
    torrcDefaults: firstExisting(torDataDirs, 'torrc-defaults'),
    geoip: firstExisting(torDataDirs, 'geoip'),
    geoip6: firstExisting(torDataDirs, 'geoip6'),
    noscript: firstExisting(addonDirs, `${NOSCRIPT_ID}.xpi`),
    version: findInFile(versionFile, /"version"\s*:\s*"([^"]+)"/),
    firefoxVersion: findInFile(applicationIni, /^Version=(\S+)/m),
    buildId: findInFile(applicationIni, /^BuildID=(\d+)/m),
  };
}

function firstExisting(folders: string[], ...names: string[]): string | undefined {
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find((path) => existsSync(path));
}

function findInFile(file: string | undefined, pattern: RegExp): string | undefined {
  return file === undefined ? undefined : pattern.exec(readFileSync(file, 'utf8'))?.[1];
}
