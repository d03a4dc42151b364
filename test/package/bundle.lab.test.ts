import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { contentsOf } from '../archive/contents.js';
import { sends, useSite } from '../harness/browsing.js';
import { lab } from '../harness/lab.js';
import { descendantsOf, stillRunning } from '../harness/processes.js';
import { useScratch } from '../harness/scratch.js';
import { refOf } from '../harness/server.js';
import { drawn, pdf } from '../documents/samples.js';
import { sampleOf } from '../documents/all-samples.js';
import { SCANNED_WORDS, scannedPdf } from '../documents/pictures/samples.js';
import { installBundle } from './desktop.js';

const { folder, save } = useScratch();
const config = save('config.json', '{"headless": true, "callTimeout": 110}');
const site = useSite({ '/dues.pdf': sends(pdf([drawn('Dues rise')]), { 'Content-Type': 'application/pdf' }) });
let bundle: Awaited<ReturnType<typeof installBundle>>;
beforeAll(async () => void (bundle = await installBundle(folder)));

it('holds all that it loads, at once or later, and little else', () => {
  const names = Object.keys(bundle.files);
  const unwanted =
    /^node_modules\/(commander|pino|@modelcontextprotocol|@types)\/|openpgp\/dist\/lightweight|\.map$|\.d\.ts$/;
  expect(names.filter((name) => unwanted.test(name))).toEqual([]);
  expect(statSync(bundle.file).size).toBeLessThan(20_000_000);

  // These are inside dist, or only types.
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(Object.keys(dependencies).filter((name) => !names.includes(`node_modules/${name}/package.json`))).toEqual(
    '@modelcontextprotocol/sdk @types/selenium-webdriver commander env-paths pino webdriver-bidi-protocol'.split(' '),
  );

  const chunks = names.filter((name) => name.startsWith('dist/chunks/'));
  const lazily = chunks.flatMap((name) =>
    [
      ...Buffer.from(bundle.files[name])
        .toString()
        .matchAll(/\bimport\("([\w@][^"]*)"\)/g),
    ].map(([, what]) => what),
  );
  expect(lazily).toContain('ws');
  const imports = [...chunks.map((name) => `./${name}`), ...lazily];
  const program = `for (const name of ${JSON.stringify(imports)}) await import(name);`;
  execFileSync(process.execPath, ['--input-type=module', '--eval', program], { cwd: bundle.root });
});

it('serves every group under Electron, and leaves to the config file what its form does not say', async () => {
  const server = await bundle.start({ tbb_root: lab.tbbRoot, caps: OPT_IN_GROUPS.join(), config });
  onTestFinished(() => server.close());
  const { tools } = await server.client.listTools();
  expect(tools.find(({ name }) => name === 'tor_new_circuit')).toMatchObject({ title: 'Tor: new circuit' });
  const code = 'return session.config.headless';
  expect((await server.call('browser_run_node_unsafe', { code })).result).toBe(true);
});

it('reads a Word document, a scan and a 7z archive in that host', async () => {
  const server = await bundle.start({ config });
  onTestFinished(() => server.close());
  const scan = { name: 'scan.pdf', make: scannedPdf, words: SCANNED_WORDS };
  for (const { name, make, words } of [sampleOf('docx'), scan, sampleOf('7z')]) {
    const { output_dir: outputDir } = await server.call('browser_output_list');
    mkdirSync(outputDir, { recursive: true });
    writeFileSync(join(outputDir, name), await make());
    expect((await server.call('browser_read_document', { filename: name })).$text).toContain(words);
  }
});

it.for(['standard', 'safer', 'safest'])('does the main job in that host at %s, and leaves nothing', async (level) => {
  const server = await bundle.start({ tbb_root: lab.tbbRoot, security_level: level, caps: 'archive', config });
  onTestFinished(() => server.close());
  const { call } = server;
  const home = await call('browser_navigate', { url: lab.urls.onion });
  const { checks } = await call('browser_anonymity_audit');
  expect(checks).toContainEqual({ name: 'security_level', status: 'pass', detail: expect.stringContaining(level) });

  // NoScript trusts a site's own form, so only the same search as an address meets its warning.
  const target = refOf(home.$text, 'searchbox "Search the notes"');
  const { url, $text } = await call('browser_type', { target, text: 'how to use <script> tag', submit: true });
  expect($text).toContain('attributes such as defer');
  await call('browser_navigate', { url: lab.urls.news });
  expect(await server.fail('browser_navigate', { url })).toMatchObject({ code: 'noscript_warning', blocked_url: url });
  const results = await call('browser_navigate', { url, allow_suspicious_url: true });
  expect(results.$text).toContain('attributes such as defer');

  await call('browser_click', { target: 'text=Guestbook' });
  await call('browser_type', { target: '#name', text: 'Zoë' });
  const signed = await call('browser_click', { target: 'text=Sign the guestbook' });
  expect([signed.url, signed.$text]).toEqual([`${lab.urls.onion}sign`, expect.stringContaining('Zoë')]);

  // These two load a package and a worker's file only now.
  expect((await contentsOf((await call('browser_archive_page')).path)).paths).toContain('/sign');
  expect((await call('browser_navigate', { url: site.url('/dues.pdf') })).$text).toContain('Dues rise');

  const children = descendantsOf(server.pid);
  await server.client.close();
  await expect.poll(() => [...stillRunning(children), ...readdirSync(server.temp)], { timeout: 20_000 }).toEqual([]);
});
