import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { browserScript } from '../../support/files/package-files.js';
import { cachePath, whileLocked } from '../provision/cache.js';
import type { Firefox } from '../provision/programs.js';
import { copyTree } from './copy-tree.js';
import { PT_CONFIG } from './tor-files.js';

/** Debian's prefs, policies and search engines, and the programs that report to Mozilla. */
const LEFT_OUT = /^(distribution|browser\/(chrome|defaults)|firefox-bin|crashreporter|pingsender)$/;

/** Tor Browser 16 moved its modules and tor's data files. */
export function hasLayout16({ major }: Firefox): boolean {
  return major > 140;
}

export function moduleUrls(firefox: Firefox): Record<'TorDomainIsolator' | 'SecurityLevelPrefs', string> {
  const url = (component: string, file: string): string =>
    hasLayout16(firefox) ? `moz-src:///toolkit/components/${component}/${file}` : `resource://gre/modules/${file}`;
  return {
    TorDomainIsolator: url('tor-launcher', 'TorDomainIsolator.sys.mjs'),
    SecurityLevelPrefs: url('securitylevel', 'SecurityLevel.sys.mjs'),
  };
}

/** Fills `browserDir` with hard links to a cached Firefox whose `omni.ja` has the stand-in's modules. */
export async function linkFirefox(firefox: Firefox, browserDir: string): Promise<void> {
  const additions = omniAdditions(firefox);
  const key = createHash('sha256')
    .update(JSON.stringify([firefox, additions]))
    .digest('hex')
    .slice(0, 16);
  const shelf = cachePath('stand-in', String(firefox.major));
  const base = join(shelf, key);
  await whileLocked(shelf, async () => {
    if (!existsSync(base)) {
      // Labs that still run keep their own links to an older build's files.
      for (const old of await readdir(shelf, { withFileTypes: true })) {
        if (old.isDirectory()) await rm(join(shelf, old.name), { recursive: true });
      }
      await buildBase(firefox, additions, `${base}.draft`);
      await rename(`${base}.draft`, base);
    }
    await copyTree(base, browserDir, { link: true });
  });
}

function omniAdditions(firefox: Firefox): Record<string, string> {
  const urls = moduleUrls(firefox);
  const moduleEntry = (name: keyof typeof urls, script: string): Record<string, string> => ({
    [urls[name].replace('resource://gre/', '').replace('moz-src:///', 'moz-src/')]:
      `${browserScript(script)}\nexport const { ${name} } = api;\n`,
  });
  return {
    ...moduleEntry('TorDomainIsolator', 'lab-domain-isolator'),
    ...moduleEntry('SecurityLevelPrefs', 'lab-security-level'),
    'chrome/toolkit/content/global/pt_config.json': JSON.stringify(PT_CONFIG, undefined, 2),
  };
}

async function buildBase(firefox: Firefox, additions: Record<string, string>, folder: string): Promise<void> {
  await copyTree(firefox.folder, folder, { skip: (path) => LEFT_OUT.test(path) });
  await rename(join(folder, 'firefox-esr'), join(folder, 'firefox.real'));
  const omni = join(folder, 'omni.ja');
  const entries = unzipSync(await readFile(omni));
  for (const [name, text] of Object.entries(additions)) entries[name] = strToU8(text);
  await writeFile(omni, zipSync(entries, { level: 0 }));
}
