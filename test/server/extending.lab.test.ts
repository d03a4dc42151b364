import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { startServer } from '../harness/lab-server.js';
import { lab } from '../harness/lab.js';
import { serveSite } from '../harness/sites.js';

const [moduleExample, libraryExample] = [
  ...readFileSync('docs/extending.md', 'utf8').matchAll(/^```js\n([^]*?)^```/gm),
].map(([, code]) => code);
const folder = mkdtempSync(join(tmpdir(), 'tbm-'));
const site = await serveSite({ '/': '<title>Found</title>' });

afterAll(async () => {
  await site.close();
  rmSync(folder, { recursive: true, force: true });
});

it("runs the manual's tool module, under the server's guards", async ({ onTestFinished }) => {
  const file = join(folder, 'page-title.mjs');
  writeFileSync(file, moduleExample);
  const server = await startServer({ args: ['--tool-module', file] });
  onTestFinished(() => server.close());
  expect(await server.call('page_title', { url: site.url() })).toEqual({ title: 'Found' });
  expect((await server.fail('page_title', { url: site.url('/missing') })).code).toBe('bad_status');
  expect((await server.fail('page_title', { url: 'about:config' })).code).toBe('url_not_allowed');
});

it("runs the manual's program, which ends by itself and leaves the process as it was", async () => {
  const [home, temp, modules] = ['home', 'tmp', 'node_modules'].map((name) => join(folder, name));
  for (const each of [home, temp, modules]) mkdirSync(each);
  symlinkSync(process.cwd(), join(modules, 'torbrowser-mcp'));
  const program = `
    const state = () => JSON.stringify([process.umask(), ['SIGINT', 'SIGTERM', 'SIGHUP', 'uncaughtException'].map((name) => process.listenerCount(name))]);
    const before = state();
    ${libraryExample.replace('https://www.torproject.org/', site.url()).replace('headless: true', '$&, callTimeout: 100')}
    console.log(before === state(), await driver.browser_snapshot().catch((error) => error.code));`;
  writeFileSync(join(folder, 'program.mjs'), program);
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['program.mjs'], {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: temp, TBB_ROOT: lab.tbbRoot },
    timeout: 115_000,
  });
  const [path, afterwards] = stdout.split('\n');
  expect(afterwards, stderr).toBe('true shutting_down');
  expect(readFileSync(path, 'latin1')).toMatch(/^%PDF/);
  expect(readdirSync(temp)).toEqual([]);
});
