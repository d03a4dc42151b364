import {
  appendFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startSession } from '../../../src/index.js';
import { verify } from '../../cli/verify/verify.js';
import { spawnServer } from '../../harness/server.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from './journal-files.js';

/** Tools that need no browser: one saves a file, and one does so only after it was cancelled. */
const MODULE = `import { writeFileSync } from 'node:fs';
export function register({ addTool, z, paths }) {
  const save = ({ name, content }) => writeFileSync(paths.resolveOutput(name), content);
  const input = { name: z.string(), content: z.string() };
  addTool({ name: 'save', description: 'Saves.', input, handler: save });
  addTool({ name: 'stall', description: 'Stalls.', input, handler: async (args, { progress }) => {
    progress('begun');
    await new Promise((resolve) => (globalThis.goOn = resolve));
    save(args);
  } });
}`;

function place() {
  const root = writeTree(tempFolder(), { 'tools.mjs': MODULE });
  return { journal: join(root, 'journal'), outputDir: join(root, 'out'), toolModule: [join(root, 'tools.mjs')] };
}

async function run(settings) {
  const driver = await startSession({ logLevel: 'error', ...settings });
  onTestFinished(() => driver.close());
  return driver;
}

test('a run with no call leaves no file, and the output folder cannot lie in the journal', async () => {
  const given = place();
  await (await run(given)).close();
  expect(readdirSync(given.journal)).toEqual([]);
  await expect(run({ ...given, journal: dirname(given.journal) })).rejects.toThrow(/--journal: .*the output folder/);
});

test('each call has one line, also a refused one, and files are followed from run to run', async () => {
  const given = place();
  const first = await run(given);
  await Promise.all(['1', '2'].map((content) => first.call('save', { name: 'a.txt', content })));
  await first.call('save', { name: 'b.txt', content: 'b' });
  await first.call('save', { name: 'b.txt', password: 'hunter2' }).catch(() => undefined);
  await first.close();
  const second = await run(given);
  await second.browser_output_delete({ filename: 'b.txt' });
  await second.close();

  const [older, newer] = journalsIn(given.journal);
  expect(linesOf(older)).toMatchObject([
    { kind: 'start', format: 'torbrowser-mcp-journal', version: 2, output_dir: '../out', prev: null },
    { tool: 'save', outcome: 'ok', files: [{ path: 'a.txt', sha256: expect.stringMatching(/^6b86b273/) }] },
    { files: [{ path: 'a.txt', sha256: expect.stringMatching(/^d4735e3a/) }] },
    { files: [{ path: 'b.txt' }] },
    { outcome: 'invalid_argument', arguments: { name: '[hidden]', password: '[hidden]' } },
    { kind: 'end' },
  ]);
  expect(linesOf(newer)[1].deleted).toEqual(['b.txt']);
  if (process.platform !== 'win32') expect(statSync(older).mode & 0o777).toBe(0o600);
  expect(await verify(given.journal)).toMatchObject({ status: 0, output: expect.stringContaining('checked: 2 files') });
  rmSync(older);
  expect(await verify(given.journal)).toMatchObject({ status: 1, output: expect.stringMatching(/jsonl is missing/) });
});

test('a file that is saved after its call was cancelled is recorded, and so is a call that never ends', async () => {
  const given = place();
  const driver = await run(given);
  const cancel = new AbortController();
  const args = { name: 'late.txt', content: 'late' };
  await driver.call('stall', args, { signal: cancel.signal, onProgress: () => cancel.abort() }).catch(() => undefined);
  globalThis.goOn();
  await new Promise((onProgress) => void driver.call('stall', args, { onProgress }));
  await driver.close();
  expect(linesOf(journalsIn(given.journal)[0]).slice(1, -1)).toMatchObject([
    { outcome: 'cancelled' },
    { kind: 'late', files: [{ path: 'late.txt', bytes: 4 }] },
    { outcome: 'unfinished' },
  ]);
  globalThis.goOn();
});

test('a call says so when its line cannot be written, and the next line counts it', async () => {
  const given = place();
  const driver = await run(given);
  await driver.browser_output_list();
  const [journal] = journalsIn(given.journal);
  renameSync(journal, `${journal}.away`);
  expect((await driver.browser_output_list()).notices).toEqual([expect.stringMatching(/could not be written/)]);
  renameSync(`${journal}.away`, journal);
  expect((await driver.browser_output_list()).notices).toBeUndefined();
  expect(await verify(journal)).toMatchObject({ status: 1, output: expect.stringContaining('1 line before line 3') });
});

test.skipIf(process.platform === 'win32')('it is not whole if there was no room for it until the end', async () => {
  const folder = tempFolder();
  // No file of the server's can grow past one block.
  const launcher = ['sh', '-c', 'ulimit -f 2 && exec "$@"', 'sh'];
  const server = await spawnServer({ args: ['--journal', folder], launcher });
  onTestFinished(() => server.close());
  for (let call = 0; call < 20; call++) await server.call('browser_output_list');
  await server.client.close();

  const { status, output } = await verify(folder);
  const written = linesOf(journalsIn(folder)[0]).filter(({ kind }) => kind === 'call').length;
  expect(written).toBeGreaterThan(0);
  expect(output).toMatch(/^NOT WHOLE[^]* lines .* could not be written, so calls may be missing/);
  // The end line counts too, unless there was room for it.
  expect([20, 21]).toContain(written + Number(/(\d+) lines/.exec(output)[1]));
  expect(status).toBe(1);
});

test('it is not whole if its last lines could not be written and nothing could say so', async () => {
  const given = place();
  const driver = await run(given);
  await driver.browser_output_list();
  const [journal] = journalsIn(given.journal);
  renameSync(journal, `${journal}.away`);
  // As where a full disk refuses even a change in place, the head cannot be written but can be removed.
  rmSync(`${journal}.head`);
  symlinkSync(given.journal, `${journal}.head`, 'junction');
  await driver.browser_output_list();
  renameSync(`${journal}.away`, journal);
  expect(await verify(journal)).toMatchObject({ status: 1, output: expect.stringContaining('calls may be missing') });
});

test('tools cannot read, write or delete it, even inside the output folder with no limits', async () => {
  const given = place();
  const journal = join(given.outputDir, 'journal');
  const driver = await run({ ...given, journal, allowUnrestrictedFileAccess: true });
  await driver.browser_output_list();
  const [filename] = journalsIn(journal);
  for (const attempt of [
    () => driver.browser_output_read({ filename }),
    () => driver.browser_output_delete({ filename }),
    () => driver.call('save', { name: `${filename}.head`, content: '' }),
  ])
    await expect(attempt()).rejects.toMatchObject({ code: 'path_not_allowed' });
});

test('a file whose name holds a secret is recorded without it, and still found', async () => {
  const given = place();
  const driver = await run({
    ...given,
    secrets: join(writeTree(dirname(given.journal), { env: 'PW=hunter2' }), 'env'),
  });
  await driver.call('save', { name: 'hunter2.txt', content: 'a' });
  expect(readFileSync(journalsIn(given.journal)[0], 'utf8')).not.toContain('hunter2');
  expect((await verify(given.journal)).status).toBe(0);
  writeFileSync(join(given.outputDir, 'hunter2.txt'), 'b');
  expect((await verify(given.journal)).status).toBe(1);
});

test('after a kill it is whole, with a torn last line too, but not with a line removed', async () => {
  const folder = tempFolder();
  const server = await spawnServer({ args: ['--journal', folder] });
  onTestFinished(() => server.close());
  for (let call = 0; call < 2; call++) await server.call('browser_output_list');
  const ended = new Promise((resolve) => (server.client.onclose = () => resolve(undefined)));
  process.kill(server.pid, 'SIGKILL');
  await ended;

  const [journal] = journalsIn(folder);
  const text = readFileSync(journal, 'utf8');
  expect(await verify(journal)).toMatchObject({ status: 0, output: expect.stringMatching(/2 calls[^]*not closed/) });
  appendFileSync(journal, '{"kind":"call","ti');
  expect(await verify(journal)).toMatchObject({ status: 0, output: expect.stringContaining('torn last line') });
  writeFileSync(journal, text.replace(/.*\n$/, ''));
  expect(await verify(journal)).toMatchObject({ status: 1, output: expect.stringContaining('lacks the last line') });
});
