import { createHash, randomBytes } from 'node:crypto';
import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../harness/lab-server.js';
import { ensureAptPackages, lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';
import type { TestServer } from '../harness/server.js';
import { serveSite } from '../harness/sites.js';
import { eventually, serverForTest } from '../harness/own-tor.js';
import { copyBundle } from '../harness/bundle-copy.js';
import { EVERY_GROUP, TOUR, TOUR_FORM, TOUR_PAGES } from './tour.js';

const marker = `m${randomBytes(8).toString('hex')}`;
const PAGE = `<!doctype html><title>${marker}</title>${TOUR_FORM}<p>${`${marker} and more words. `.repeat(30)}</p>
  <script>
    document.cookie = '${marker}=${marker}; max-age=9999';
    localStorage.${marker} = sessionStorage.${marker} = '${marker}';
    indexedDB.open('${marker}');
    caches.open('${marker}');
    console.error('${marker}');
    throw new Error('${marker}');
  </script>`;
const REMOTE_HOST = 'unc-host.invalid';

const treeOf = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
const isFile = (path: string) => lstatSync(path, { throwIfNoEntry: false })?.isFile();
const hashesOf = (folder: string) =>
  treeOf(folder).map(
    (path) => `${path} ${isFile(path) && createHash('sha1').update(readFileSync(path)).digest('hex')}`,
  );
const holdsMarker = (path: string) =>
  path.includes(marker) ||
  (isFile(path) && (['utf8', 'utf16le'] as const).some((encoding) => readFileSync(path).includes(marker, 0, encoding)));
const openToOthers = (path: string) => (lstatSync(path).mode & 0o077) !== 0;

await ensureAptPackages(['strace']);
const bundle = await copyBundle();
const folder = mkdtempSync(join(tmpdir(), 'tbm-traces-'));
let server: TestServer;
let bundleBefore: string[];
let openWhileRunning: string[];
let remoteCodes: string[];
/** Every call with a file name that the server or any of its children made. */
let trace: string;

beforeAll(async () => {
  bundleBefore = hashesOf(bundle.root);
  const site = await serveSite({ [`/${marker}`]: PAGE, ...TOUR_PAGES }, { host: `${marker}.test` });
  server = await startServer({
    tbbRoot: bundle.root,
    launcher: [
      'strace',
      '-fqqy',
      '--seccomp-bpf',
      '--trace=%file',
      '--status=successful,failed',
      '-o',
      join(folder, 'trace'),
    ],
    args: ['--log-level', 'debug', '--caps', EVERY_GROUP.join(), '--check-url', lab.urls.checkUrl],
  });
  for (const group of EVERY_GROUP.filter((name) => name !== 'onion-service')) {
    await TOUR[group](server, { url: site.url(`/${marker}`) });
  }
  await server.call('browser_type', { target: '#text', text: marker });
  await server.fail('browser_click', { target: `${marker}[` });
  await server.call('browser_page_source', { filename: 'asked-for.html' });

  remoteCodes = [];
  for (const path of [`//${REMOTE_HOST}/share/a`, `\\\\${REMOTE_HOST}\\share\\a`]) {
    for (const [tool, input] of Object.entries({
      browser_page_source: { filename: path },
      browser_output_read: { filename: path },
      browser_crawl: { collection: path },
      browser_read_document: { filename: `${path}/member` },
      browser_verify_signature: { key: path },
      browser_search: { in: path, query: 'word' },
      browser_extract_identifiers: { in: path },
      browser_file_upload: { target: '#file', paths: [path] },
      browser_set_storage_state: { filename: path },
      browser_intercept_load: { path },
      browser_navigate: { url: `file://${path}` },
    })) {
      remoteCodes.push((await server.fail(tool, input)).code);
    }
  }

  openWhileRunning = readdirSync(server.temp)
    .map((name) => join(server.temp, name))
    .filter(openToOthers);
  const processes = descendantsOf(server.pid);
  process.kill(processes[0].pid, 'SIGTERM');
  await eventually(() => stillRunning([...processes, { ...processes[0], pid: server.pid }]).length === 0);
  await site.close();
  trace = readFileSync(join(folder, 'trace'), 'utf8');
}, 300_000);

afterAll(async () => {
  await server?.close();
  bundle.remove();
  rmSync(folder, { recursive: true });
});

const ownTree = () => [server.home, server.temp, server.outputDir].flatMap(treeOf);
const everWritten = () =>
  [...trace.matchAll(/O_(?:WRONLY|RDWR).* = \d+<(\/(?!proc\/|dev\/|sys\/)[^>]*)>$/gm)].map(([, path]) => path);

const recordOf = (path: string) =>
  treeOf(join(server.outputDir, 'download-records')).find(
    (file) => isFile(file) && JSON.parse(readFileSync(file, 'utf8')).path === path,
  )!;

it("leaves a page's marker only in the files that the agent asked for, and in the record of its download", () => {
  expect(everWritten().some((path) => path.endsWith('prefs.js') || path.endsWith('.sqlite'))).toBe(true);
  const everywhere = new Set([...ownTree(), ...everWritten().filter(isFile)]);
  const holders = [...everywhere].filter((path) => holdsMarker(path) && !path.endsWith('page.pdf'));
  const askedFor = ['asked-for.html', 'page.wacz'].map((name) => join(server.outputDir, name));
  const beyondCollection = holders.filter((path) => !path.startsWith(join(server.outputDir, 'tour/')));
  expect(beyondCollection.sort()).toEqual([...askedFor, recordOf('kept.txt')].sort());
});

it("keeps a whole download's own address in its record, and nothing of the page that linked to it", () => {
  const { link, final, ...rest } = JSON.parse(readFileSync(recordOf('kept.txt'), 'utf8'));
  expect([link.url, final.url].map((url) => new URL(url).pathname)).toEqual(['/file', '/file']);
  expect(JSON.stringify(rest)).not.toContain(marker);
});

it('leaves no file outside the output folder', () => {
  // The lab's Firefox has no fonts of its own, so as root it refreshes the system's font cache when that is stale.
  const allowed = [server.outputDir, '/var/cache/fontconfig/'];
  const files = [...ownTree(), ...everWritten()].filter(isFile);
  expect(files.filter((path) => !allowed.some((folder) => path.startsWith(folder)))).toEqual([]);
  expect(readdirSync(server.temp)).toEqual([]);
});

it('logs no marker, URL or relay, even at debug level', () => {
  expect(server.stderr()).toContain('"level":"debug"');
  const relays = lab.relays.flatMap(({ fingerprint, address }) => [fingerprint, address]);
  for (const secret of [marker, lab.onionHost, '://', '.test', ...relays])
    expect(server.stderr()).not.toContain(secret);
});

it("keeps every file the owner's alone", () => {
  expect([...openWhileRunning, ...ownTree().filter(openToOthers)]).toEqual([]);
});

it('leaves the bundle byte for byte as it was, and never opens a file of it for writing', () => {
  expect(everWritten().filter((path) => path.startsWith(bundle.root))).toEqual([]);
  expect(hashesOf(bundle.root)).toEqual(bundleBefore);
});

it('refuses a UNC path before any filesystem call', () => {
  expect(trace).toContain('asked-for.html');
  expect(trace.split('\n').filter((line) => line.includes(REMOTE_HOST))).toEqual([]);
  expect(new Set(remoteCodes)).toEqual(new Set(['path_not_allowed']));
});

it('does not fall back to a plain Firefox, named or on PATH', async () => {
  const plain = await copyBundle();
  for (const part of [dirname(plain.torBinary), join(plain.resourcesDir, 'tbb_version.json')])
    rmSync(part, { recursive: true });
  const { fail, pid } = await serverForTest({
    tbbRoot: plain.root,
    env: { PATH: `${plain.browserDir}:${process.env.PATH}` },
  });
  const { code } = await fail('browser_snapshot').finally(plain.remove);
  expect(code).toBe('bundle_not_found');
  expect(descendantsOf(pid).filter(({ command }) => command.includes('firefox'))).toEqual([]);
});
