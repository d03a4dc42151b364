import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { serveSite, type Site } from '../../harness/sites.js';
import { INSTALL_TIMEOUT_MS } from './cache.js';
import { debianRoot } from './debian.js';
import { filesOf } from './files.js';

/** Python's manual, as Sphinx built it. */
export function usePythonManual() {
  const site = {} as Site;
  let folder: string;
  beforeAll(async () => {
    folder = join(await debianRoot(), 'usr/share/doc/python3.11/html');
    Object.assign(site, await serveSite(filesOf(folder)));
  }, INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());
  return {
    site,
    /** The reStructuredText that a page such as `library/math` was made from. */
    source: (page: string) => readFileSync(join(folder, '_sources', `${page}.rst.txt`), 'utf8'),
  };
}
