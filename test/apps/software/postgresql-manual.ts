import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { unpackPackage } from '../../../src/lab/provision/apt.js';
import { serveSite, type Site } from '../../harness/sites.js';
import { INSTALL_TIMEOUT_MS } from './cache.js';
import { filesOf } from './files.js';

/** PostgreSQL 15's manual, as DocBook built it. */
export function usePostgresqlManual() {
  const site = {} as Site;
  let folder: string;
  beforeAll(async () => {
    folder = join(await unpackPackage('postgresql-doc-15'), 'usr/share/doc/postgresql-doc-15/html');
    Object.assign(site, await serveSite(filesOf(folder)));
  }, INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());
  return { site, fileNames: () => readdirSync(folder) };
}
