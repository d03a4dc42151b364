import { readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { ensureAptPackages, unpackPackage } from '../../../src/lab/provision/apt.js';
import { makeOnce } from '../../../src/lab/provision/cache.js';
import { run } from '../../../src/lab/provision/run.js';
import { cacheFolder } from './cache.js';

/**
 * Debian 12 fixes their versions: PHP 8.2, MediaWiki 1.39, DokuWiki 2022-07-31 and Python 3.11's manual. The revision is
 * left open, because mirrors drop one when a security update replaces it. Installing them would start Apache and a timer.
 */
const UNPACKED = [
  ...['cli', 'common', 'intl', 'mbstring', 'opcache', 'sqlite3', 'xml'].map((part) => `php8.2-${part}`),
  ...['mediawiki', 'mediawiki-classes'],
  ...['dokuwiki', 'libphp-simplepie', 'php-geshi', 'php-phpseclib', 'php-random-compat'],
  ...['libjs-jquery', 'libjs-jquery-cookie', 'libjs-jquery-ui', 'libjs-underscore'],
  'python3.11-doc',
];
const PHP_NEEDS = 'libargon2-1 libedit2 libicu72 libonig5 libsodium23 libsqlite3-0 libxml2 tzdata'.split(' ');
/** DokuWiki has links where its libraries' packages have folders. dpkg keeps the folders. */
const GIVE_WAY = ['usr/share/php/phpseclib', 'usr/share/php/random_compat'];
const SYSTEM_PATH = `(['"])(/usr/share/(php|javascript)|/etc/dokuwiki|/var/lib/dokuwiki)`;

/** The folder that stands for `/` to the Debian packages. */
export async function debianRoot(): Promise<string> {
  await ensureAptPackages(PHP_NEEDS);
  const root = cacheFolder('debian', ...UNPACKED, SYSTEM_PATH);
  return makeOnce(root, async (draft) => {
    for (const name of UNPACKED) {
      await run('cp', ['--archive', '--link', '--force', `${await unpackPackage(name)}/.`, draft]);
      if (name === 'dokuwiki') for (const link of GIVE_WAY) rmSync(join(draft, link), { force: true });
    }
    await turnLinksInwards(draft);
    await moveDokuWiki(draft, root);
  });
}

const linesOf = (output: string) => output.split('\n').filter(Boolean);

async function turnLinksInwards(draft: string) {
  for (const link of linesOf(await run('find', [draft, '-lname', '/*']))) {
    const target = relative(dirname(link), join(draft, readlinkSync(link)));
    rmSync(link);
    symlinkSync(target, link);
  }
}

/** Debian writes its own paths into DokuWiki's code. */
async function moveDokuWiki(draft: string, root: string) {
  const folders = ['usr/share/dokuwiki', 'etc/dokuwiki'].map((folder) => join(draft, folder));
  for (const file of linesOf(await run('grep', ['-rlE', '--include=*.php', SYSTEM_PATH, ...folders]))) {
    const code = readFileSync(file, 'utf8').replace(
      new RegExp(SYSTEM_PATH, 'g'),
      (_, quote, path) => quote + root + path,
    );
    // It is a hard link to the unpacked package's own.
    rmSync(file);
    writeFileSync(file, code);
  }
}
