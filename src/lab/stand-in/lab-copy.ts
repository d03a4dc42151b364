import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { type Bundle, describeBundle } from '../../bundle/layout.js';
import type { LabManifest } from '../manifest.js';
import { setupError } from '../provision/run.js';
import { addAutoconfig } from './autoconfig.js';
import { copyTree, replaceFile } from './copy-tree.js';

const SECTION_START = '# The lines below keep this tor inside the lab.';

/** What a user's own browsing leaves in an install: its home folders, profile and tor state. */
const PERSONAL = [
  /(^|\/)(\.[^/]+|Desktop|Downloads)$/,
  /TorBrowser\/Data\/Browser\/(?!profile\.default(\/extensions(\/.*)?)?$)/,
  /TorBrowser\/Data\/Tor\/(?!(torrc-defaults|geoip6?)$)/,
];

export function labSection(lines: readonly string[]): string {
  return `${[SECTION_START, ...lines].join('\n')}\n`;
}

export function copyRealBundle(bundle: Bundle, root: string): Promise<void> {
  return copyTree(bundle.root, root, { skip: (path) => PERSONAL.some((pattern) => pattern.test(path)) });
}

/** Gives the lab's own copy of a bundle the lab's authority, countries and CA, and changes nothing else. */
export async function joinLab(
  root: string,
  lab: Pick<LabManifest, 'clientTorrc' | 'geoipFile' | 'caFile'>,
): Promise<void> {
  const { torrcDefaults, geoip, resourcesDir } = describeBundle(root) ?? {};
  if (torrcDefaults === undefined || geoip === undefined || resourcesDir === undefined) {
    throw setupError('That Tor Browser lacks its torrc-defaults or geoip file, so its tor cannot be kept in the lab.');
  }
  const [own = ''] = (await readFile(torrcDefaults, 'utf8')).split(SECTION_START);
  await replaceFile(torrcDefaults, `${own.trimEnd()}\n${labSection(lab.clientTorrc)}`);
  await replaceFile(geoip, await readFile(lab.geoipFile));
  await addAutoconfig(
    resourcesDir,
    'lab-trust',
    new X509Certificate(await readFile(lab.caFile)).raw.toString('base64'),
  );
}
