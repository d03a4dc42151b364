import { afterAll, beforeAll, expect, it } from 'vitest';
import { spawnServer, type TestServer } from '../../harness/server.js';
import { useScratch } from '../../harness/scratch.js';

const { folder, save } = useScratch();
const TOOL = 'browser_run_node_unsafe';
const protocolErrors = [];
let server: TestServer;
const run = (code: string, more = {}) => server.send(TOOL, { code, ...more });

beforeAll(async () => {
  server = await spawnServer({ args: ['--unsafe', '--allowed-root', folder] });
  server.client.onerror = (error) => protocolErrors.push(error);
}, 60_000);
afterAll(() => server.close());

it('warns at the start', async () => {
  await expect.poll(server.stderr, { timeout: 20_000 }).toMatch(/unsafe is on.*outside Tor/);
});

it('returns the output, the variables and the result, with fresh globals each time', async () => {
  const code = `
    const { basename } = await import('node:path');
    let list = [1, 'two'], _hidden = 1; var config = 2; loose = new Map([[1, 2]]);
    for (const inner of list) console.log(inner);
    process.stdout.write('three'); console.error('!');
    return [basename('a/b'), require('node:util').format('%d', 4), Buffer.from('a').length, output_dir, loose];`;
  expect(await run(code)).toEqual({
    stdout: '1\ntwo\nthree!\n',
    stdout_truncated: false,
    globals: { basename: '[Function: basename]', list: "[ 1, 'two' ]", config: '2', loose: 'Map(1) { 1 => 2 }' },
    globals_truncated: false,
    result: ['b', '4', 1, server.outputDir, 'Map(1) { 1 => 2 }'],
  });
  expect((await run('return [typeof loose, typeof list]')).result).toEqual(['undefined', 'undefined']);
});

it('keeps even the real console off stdout', async () => {
  await run(`require('node:console').log('stray')`);
  await expect.poll(server.stderr, { timeout: 20_000 }).toContain('stray');
  expect(protocolErrors).toEqual([]);
});

it('cuts long output and values, and says so', async () => {
  const reply = await run(`const long = 'x'.repeat(1e6); console.log(long)`);
  expect(reply).toMatchObject({ stdout_truncated: true, globals_truncated: true });
  expect(reply.shortened).toBeUndefined();
});

it.each([
  ['throw new TypeError("boom")', 'script_error', 'TypeError: boom'],
  ['throw null', 'script_error', 'null'],
  ['await driver.browser_navigate({})', 'invalid_argument', 'url'],
  ['for (;;);', 'timeout', 'in time'],
  ['await new Promise(() => {})', 'timeout', 'in time'],
])('fails on %s, and keeps what was printed', async (code, errorCode, words) => {
  const reply = await run(`console.log('before'); ${code}`, errorCode === 'timeout' ? { timeout: 1 } : {});
  expect(reply).toEqual({
    code: errorCode,
    error: expect.stringContaining(words),
    stdout: 'before\n',
    stdout_truncated: false,
  });
});

it('refuses the calls that code makes after its time is up', async () => {
  const late = `await new Promise((resolve) => (process.goOn = resolve));
    process.late = await driver.${TOOL}({ code: '' }).then(() => 'ran', (error) => error.code)`;
  expect((await run(late, { timeout: 0.2 })).code).toBe('timeout');
  await expect
    .poll(async () => (await run('process.goOn(); return process.late')).result, { timeout: 20_000 })
    .toBe('cancelled');
});

it('ends its timers with the call', async () => {
  await run('process.ticks = 0; setInterval(() => process.ticks++, 1)');
  expect((await run('await new Promise((resolve) => setTimeout(resolve, 20)); return process.ticks')).result).toBe(0);
});

it('reads code from a file that the path policy allows', async () => {
  const filename = save('code.js', Buffer.from('\ufeff#!/usr/bin/env node\r\nreturn "é"\r\n', 'utf16le'));
  expect((await server.call(TOOL, { filename })).result).toBe('é');
  expect((await server.fail(TOOL, { filename: `${folder}-beside.js` })).code).toBe('path_not_allowed');
  for (const args of [{}, { filename, code: '' }])
    expect((await server.fail(TOOL, args)).error).toContain('exactly one');
});
