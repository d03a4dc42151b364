import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../manifest.js';
import { ensureAptPackages, findOnPath, unpackPackage } from './apt.js';
import { run } from './run.js';

const FIREFOX_FOLDER = '/usr/lib/firefox-esr';

export interface TorPrograms {
  tor: string;
  gencert: string;
}

export interface Firefox {
  folder: string;
  major: number;
  buildId: string;
}

/** tor's package is unpacked rather than installed, since installing it starts a tor on the public network. */
export async function provideTor(): Promise<TorPrograms> {
  const [tor, gencert] = [findOnPath('tor'), findOnPath('tor-gencert')];
  if (tor && gencert) return { tor, gencert };
  const root = await unpackPackage('tor');
  const unpacked = { tor: join(root, 'usr/bin/tor'), gencert: join(root, 'usr/bin/tor-gencert') };
  await run(unpacked.tor, ['--version']).catch(() => ensureAptPackages(librariesNeededBy(root)));
  return unpacked;
}

export async function provideObfs4(): Promise<string> {
  return findOnPath('obfs4proxy') ?? join(await unpackPackage('obfs4proxy'), 'usr/bin/obfs4proxy');
}

/** The installed Firefox ESR, which also brings the libraries for an `engine` that has to be unpacked beside it. */
export async function provideFirefox(engine?: Engine): Promise<Firefox> {
  if (!existsSync(join(FIREFOX_FOLDER, 'application.ini'))) await ensureAptPackages(['firefox-esr']);
  const installed = describeFirefox(FIREFOX_FOLDER);
  if (engine === undefined || engine === installed.major) return installed;
  return describeFirefox(join(await unpackPackage('firefox-esr', engine), FIREFOX_FOLDER));
}

function describeFirefox(folder: string): Firefox {
  const ini = readFileSync(join(folder, 'application.ini'), 'utf8');
  const [version = '', buildId = ''] = [/^Version=(\S+)/m, /^BuildID=(\d+)/m].map((line) => line.exec(ini)?.[1]);
  return { folder, major: parseInt(version), buildId };
}

function librariesNeededBy(root: string): string[] {
  return readFileSync(join(root, 'Depends'), 'utf8').match(/(?<=^|, )z?lib[\w.+-]+/g) ?? [];
}
