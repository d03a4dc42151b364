import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { useScratch } from '../../harness/scratch.js';
import type { Site } from '../../harness/sites.js';
import { INSTALL_TIMEOUT_MS } from './cache.js';
import { debianRoot } from './debian.js';
import { servePhp } from './php.js';

export const DOKUWIKI_ADMIN = { name: 'admin', password: 'tide-table-4417' };

/** A new DokuWiki with these pages, by id, beside its own manual. Anyone may edit and upload. */
export function useDokuWiki(pages: Record<string, string> = {}, moreSettings: object = {}) {
  const { folder, save } = useScratch();
  const site = {} as Site;

  const pageFile = (id: string) => join(folder, 'data/pages', `${id}.txt`);
  const write = (id: string, text: string) => writeFileSync(pageFile(id), text);

  function configure(origin: string) {
    mkdirSync(join(folder, 'conf'));
    const settings = {
      savedir: join(folder, 'data'),
      baseurl: origin,
      useacl: 1,
      superuser: '@admin',
      updatecheck: 0,
      dnslookups: 0,
      ...moreSettings,
    };
    const lines = Object.entries(settings).map(([name, value]) => `$conf['${name}'] = ${JSON.stringify(value)};`);
    save('conf/local.php', ['<?php', ...lines, ''].join('\n'));
    save('conf/acl.auth.php', '*\t@ALL\t8\n');
    const hash = createHash('md5').update(DOKUWIKI_ADMIN.password).digest('hex');
    save('conf/users.auth.php', `${DOKUWIKI_ADMIN.name}:${hash}:Administrator:admin@wiki.test:admin,user\n`);
    for (const [id, text] of Object.entries(pages)) write(id, text);
    return `define('DOKU_CONF', __DIR__ . '/conf/');
      if (is_file(__DIR__ . '/down-' . basename($_GET['id'] ?? ''))) { http_response_code(500); exit('Try again later.'); }`;
  }

  beforeAll(async () => {
    const root = await debianRoot();
    cpSync(join(root, 'var/lib/dokuwiki/data'), join(folder, 'data'), { recursive: true });
    Object.assign(site, await servePhp(root, 'usr/share/dokuwiki', folder, configure));
  }, INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());

  return {
    site,
    url: (id: string) => site.url(`/doku.php?id=${id}`),
    write,
    /** Fills the template's hook below every page. It may hold PHP. */
    setFooter: (html: string) => save('conf/footer.html', html),
    remove: (id: string) => rmSync(pageFile(id)),
    /** From now on, the server answers that page with status 500. */
    takeDown: (id: string) => save(`down-${id}`, ''),
    /** One of the wiki's own files, such as `data/pages/start.txt`. */
    file: (path: string) => (existsSync(join(folder, path)) ? readFileSync(join(folder, path), 'utf8') : undefined),
  };
}
