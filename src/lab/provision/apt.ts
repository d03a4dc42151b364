import { existsSync } from 'node:fs';
import { readdir, rm, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { cachePath, makeOnce, whileLocked } from './cache.js';
import { run, setupError } from './run.js';

export function findOnPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

/** Installs those of the Debian packages that are missing, as root or through sudo, and says so on stderr first. */
export async function ensureAptPackages(packages: readonly string[]): Promise<void> {
  requireApt(packages);
  if ((await missingAmong(packages)).length === 0) return;
  await whileLocked(cachePath('apt'), async () => {
    const missing = await missingAmong(packages);
    if (missing.length === 0) return;
    announce(`Installing with apt: ${missing.join(', ')}.`);
    await withFreshListsIfNeeded(() => aptGetAsRoot('install', '--yes', '--no-install-recommends', ...missing));
  });
}

/**
 * Unpacks a Debian package into the cache without installing it, and gives the folder that stands for `/`.
 * Its `Depends` line is kept there in a file of that name.
 */
export function unpackPackage(name: string, majorVersion?: number): Promise<string> {
  const label = majorVersion === undefined ? name : `${name}-${majorVersion}`;
  return makeOnce(cachePath('packages', label), async (draft) => {
    requireApt([name]);
    announce(`Downloading the Debian package ${label} and unpacking it into ${cachePath('packages')}.`);
    await withFreshListsIfNeeded(async () => {
      const wanted = majorVersion === undefined ? name : `${name}=${await offeredVersion(name, majorVersion)}`;
      await run('apt-get', ['download', wanted], { cwd: draft });
    });
    for (const archive of await readdir(draft)) {
      await run('dpkg-deb', ['--extract', archive, '.'], { cwd: draft });
      await writeFile(join(draft, 'Depends'), await run('dpkg-deb', ['--field', archive, 'Depends'], { cwd: draft }));
      await rm(join(draft, archive));
    }
  });
}

function requireApt(packages: readonly string[]): void {
  if (findOnPath('apt-get') && findOnPath('dpkg-query')) return;
  throw setupError(
    `The lab needs ${packages.join(', ')}, and this system has no apt to get that from. Run the lab on Debian, or in a Debian container.`,
  );
}

async function missingAmong(packages: readonly string[]): Promise<string[]> {
  const listing = await run('dpkg-query', ['--show', '--showformat', '${db:Status-Status} ${Package}\n']);
  const lines = new Set(listing.split('\n'));
  return packages.filter((name) => !lines.has(`installed ${name}`));
}

async function offeredVersion(name: string, majorVersion: number): Promise<string> {
  const rows = (await run('apt-cache', ['madison', name])).split('\n');
  const version = rows.map((row) => row.split('|')[1]?.trim()).find((text) => text?.startsWith(`${majorVersion}.`));
  if (version === undefined) throw setupError(`apt offers no version ${majorVersion} of ${name} on this system.`);
  return version;
}

/** Package lists are absent on a fresh machine, and on an old one they name files that the mirror has dropped. */
async function withFreshListsIfNeeded(attempt: () => Promise<void>): Promise<void> {
  try {
    await attempt();
  } catch {
    announce('Updating the package lists with apt.');
    await aptGetAsRoot('update');
    await attempt();
  }
}

async function aptGetAsRoot(...args: string[]): Promise<void> {
  const command = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '-o', 'DPkg::Lock::Timeout=600', ...args];
  if (process.getuid?.() === 0) await run('env', command);
  else if (findOnPath('sudo')) await run('sudo', ['env', ...command]);
  else throw setupError(`The lab needs root for one step, and there is no sudo. As root: apt-get ${args.join(' ')}`);
}

function announce(message: string): void {
  process.stderr.write(`${message}\n`);
}
