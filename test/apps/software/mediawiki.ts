import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { makeOnce } from '../../../src/lab/provision/cache.js';
import { useScratch } from '../../harness/scratch.js';
import type { Site } from '../../harness/sites.js';
import { cacheFolder, INSTALL_TIMEOUT_MS } from './cache.js';
import { debianRoot } from './debian.js';
import { runPhp, servePhp } from './php.js';

export const MEDIAWIKI_ADMIN = { name: 'Admin', password: 'tide-table-4417' };

const CODE = 'usr/share/mediawiki';
const SETTINGS = `<?php
$wgSitename = 'Harbour';
$wgServer = defined('ORIGIN') ? ORIGIN : 'https://wiki.test';
$wgScriptPath = '';
$wgDBtype = 'sqlite';
$wgDBname = 'wiki';
$wgSQLiteDataDir = __DIR__;
$wgCacheDirectory = __DIR__ . '/cache';
$wgLocalisationCacheConf['store'] = 'array';
$wgObjectCaches[CACHE_DB] = ['class' => SqlBagOStuff::class, 'server' => [
  'type' => 'sqlite', 'dbname' => 'wikicache', 'tablePrefix' => '', 'dbDirectory' => __DIR__,
  'variables' => ['synchronous' => 'OFF'], 'trxMode' => 'IMMEDIATE', 'flags' => 0]];
$wgSecretKey = str_repeat('0', 64);
$wgPingback = false;
$wgEnableEmail = false;
$wgJobRunRate = 0;
$wgDefaultSkin = 'vector';
wfLoadSkin('Vector');
$wgExtensionDirectory = "$IP/extensions-core";
$wgExtensionAssetsPath = '/extensions-core';
wfLoadExtensions(['Cite', 'WikiEditor']);
`;

/** The database and settings of a wiki that has been installed and given its pages. */
function installedWiki(root: string, pages: Record<string, string>) {
  return makeOnce(cacheFolder('mediawiki', root, SETTINGS, JSON.stringify([MEDIAWIKI_ADMIN, pages])), async (draft) => {
    const maintain = (script: string, ...args: string[]) =>
      runPhp(root, [join(root, CODE, 'maintenance', script), ...args]);
    await maintain(
      'install.php',
      ...['--dbtype=sqlite', '--dbname=wiki', `--dbpath=${draft}`, `--confpath=${draft}`, '--skins=Vector'],
      ...[`--pass=${MEDIAWIKI_ADMIN.password}`, 'Harbour', MEDIAWIKI_ADMIN.name],
    );
    const settings = join(draft, 'LocalSettings.php');
    writeFileSync(settings, SETTINGS);
    mkdirSync(join(draft, 'pages'));
    const files = Object.entries(pages).map(([title, text]) => {
      writeFileSync(join(draft, 'pages', title), text);
      return join(draft, 'pages', title);
    });
    if (files.length > 0) await maintain('importTextFiles.php', `--conf=${settings}`, '--rc', ...files);
  });
}

/** A new MediaWiki with these pages, by title. Anyone may edit. */
export function useMediaWiki(pages: Record<string, string> = {}) {
  const { folder } = useScratch();
  const site = {} as Site;
  let root: string;

  beforeAll(async () => {
    root = await debianRoot();
    cpSync(await installedWiki(root, pages), folder, { recursive: true });
    const configure = (origin: string) =>
      `define('ORIGIN', '${origin}'); define('MW_CONFIG_FILE', __DIR__ . '/LocalSettings.php');`;
    Object.assign(site, await servePhp(root, CODE, folder, configure));
  }, INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());

  /** Rows from the wiki's own database. */
  async function query(sql: string, ...values: string[]): Promise<Record<string, any>[]> {
    const code = `$rows = (new PDO("sqlite:$argv[1]"))->prepare($argv[2]); $rows->execute(array_slice($argv, 3));
      echo json_encode($rows->fetchAll(PDO::FETCH_ASSOC));`;
    return JSON.parse(await runPhp(root, ['-r', code, '--', join(folder, 'wiki.sqlite'), sql, ...values]));
  }

  return {
    site,
    url: (title: string) => site.url(`/index.php?title=${encodeURIComponent(title)}`),
    query,
    /** A page's revisions, the newest first. */
    revisions: (title: string) =>
      query(
        `SELECT old_text AS text, comment_text AS summary, rev_minor_edit AS minor FROM page
         JOIN revision ON rev_page = page_id JOIN slots ON slot_revision_id = rev_id
         JOIN content ON content_id = slot_content_id JOIN text ON content_address = 'tt:' || old_id
         JOIN revision_comment_temp ON revcomment_rev = rev_id JOIN comment ON comment_id = revcomment_comment_id
         WHERE page_title = ? ORDER BY rev_id DESC`,
        title.replaceAll(' ', '_'),
      ),
  };
}
