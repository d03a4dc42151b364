import { readFile } from 'node:fs/promises';
import { machine } from 'node:os';
import { join } from 'node:path';
import { NOSCRIPT_ID } from '../../bundle/layout.js';
import type { Engine, LabManifest } from '../manifest.js';
import { makeOnce } from '../provision/cache.js';
import { type Firefox, provideFirefox } from '../provision/programs.js';
import { addAutoconfig } from './autoconfig.js';
import type { StartupOptions } from '../../privileged/stand-in/lab-startup.script.js';
import { replaceFile } from './copy-tree.js';
import { hasLayout16, linkFirefox, moduleUrls } from './firefox-base.js';
import { joinLab, labSection } from './lab-copy.js';
import { noscriptPackage } from './noscript.js';
import { DEFAULT_PREFS, LOCKED_PREFS, PREFS_OF_16 } from './prefs.js';
import { lyrebirdLine, TORRC_DEFAULTS, TRANSPORTS_PATH } from './tor-files.js';

const EXECUTABLE = 0o755;
const WRAPPER = '#!/bin/sh\nexec "$(dirname "$0")/firefox.real" "$@"\n';

/** Lays out Firefox ESR and tor as a Linux Tor Browser. Its tor stays offline until `joinLab`. */
export async function assembleStandIn(
  firefox: Firefox,
  { torBinary, obfs4Binary }: Pick<LabManifest, 'torBinary' | 'obfs4Binary'>,
  root: string,
): Promise<void> {
  const browserDir = join(root, 'Browser');
  const write = (path: string, content: string | Uint8Array, mode?: number): Promise<void> =>
    replaceFile(join(browserDir, path), content, mode);
  const is16 = hasLayout16(firefox);
  await linkFirefox(firefox, browserDir);
  await write('firefox', WRAPPER, EXECUTABLE);
  const version = `${is16 ? 16 : 15}.0-lab-stand-in`;
  await write('tbb_version.json', JSON.stringify({ version, architecture: `linux-${machine()}`, channel: 'lab' }));

  const torData = is16 ? 'TorBrowser/Tor' : 'TorBrowser/Data/Tor';
  const transports = obfs4Binary === undefined ? [] : [lyrebirdLine(`./${TRANSPORTS_PATH}`)];
  await write(
    `${torData}/torrc-defaults`,
    [...TORRC_DEFAULTS, ...transports, labSection(['DisableNetwork 1'])].join('\n'),
  );
  await write(`${torData}/geoip`, '');
  await write(`${torData}/geoip6`, '');
  await write('TorBrowser/Tor/tor', await readFile(torBinary), EXECUTABLE);
  if (obfs4Binary !== undefined) await write(`${TRANSPORTS_PATH}lyrebird`, await readFile(obfs4Binary), EXECUTABLE);

  const noscript = await noscriptPackage();
  await write(`distribution/extensions/${NOSCRIPT_ID}.xpi`, noscript);
  await write(`TorBrowser/Data/Browser/profile.default/extensions/${NOSCRIPT_ID}.xpi`, noscript);
  await addAutoconfig(browserDir, 'lab-startup', {
    defaultPrefs: { ...DEFAULT_PREFS, ...(is16 && PREFS_OF_16) },
    lockedPrefs: LOCKED_PREFS,
    moduleUrls: moduleUrls(firefox),
    noscriptId: NOSCRIPT_ID,
  } satisfies StartupOptions);
}

/** The root of a bundle with that engine on a running lab. Any process may ask. */
export async function bundleFor(lab: LabManifest, engine: Engine): Promise<string> {
  if (engine === lab.engine) return lab.tbbRoot;
  const firefox = await provideFirefox(engine);
  return makeOnce(join(lab.folder, 'engines', String(engine)), async (root) => {
    await assembleStandIn(firefox, lab, root);
    await joinLab(root, lab);
  });
}
