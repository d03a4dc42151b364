import { spawnSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cliPath } from '../../src/support/files/package-files.js';
import { spawnServer, type TestServer } from '../harness/server.js';
import { useScratch } from '../harness/scratch.js';

const { folder, save } = useScratch();

const MODULE = `
console.log('printed on import');
export async function register({ addTool, driver, z, paths }) {
  const add = (name, handler, more) => addTool({ name, description: name, handler, ...more });
  const log = [];
  let later;
  add('echo', ({ count }) => count, { input: { count: z.int().describe('N') }, effect: 'reads', local: true });
  add('read_log', () => ({ log }), { unqueued: true });
  add('step', async ({ id }) => {
    log.push('start ' + id);
    await new Promise((resolve) => setTimeout(resolve, 20));
    log.push('end ' + id);
  }, { input: { id: z.string() } });
  add('two_steps', () => Promise.all(['a', 'b'].map((id) => driver.step({ id }))));
  add('hang', (_args, { signal }) => new Promise((_resolve, reject) => {
    log.push('hanging');
    signal.addEventListener('abort', () => reject(signal.reason));
  }));
  add('hang_then_step', async () => {
    await driver.hang().catch((error) => log.push(error.code));
    await new Promise((resolve) => setTimeout(resolve, 20));
    await driver.step({ id: 'late' }).catch((error) => log.push('late ' + error.code));
  });
  add('clear_log', () => void log.splice(0));
  add('leave_work', () => void (later = new Promise((resolve) => setTimeout(resolve, 50)).then(() => driver.echo({ count: 7 }))));
  add('collect_work', () => later, { unqueued: true });
  add('relay', ({ name, args }) => driver[name](JSON.parse(args)), { input: { name: z.string(), args: z.string() } });
  add('print', () => {
    console.log('printed by console');
    process.stdout.write('printed by write');
    Promise.reject(new Error('left uncaught'));
  });
  add('throws', () => null.x);
  add('blocks', () => ({ page_text: 'Text', when: new Date(0), first: '1 BUILT $' + 'A'.repeat(40) }));
  add('escape', () => paths.resolveOutput('../x'));
  add('add_late', () => add('late', () => 1));
}`;

describe('a tool module', () => {
  let server: TestServer;
  const protocolErrors = [];
  const log = async () => (await server.call('read_log')).log;
  const relay = (name: string, args = {}) => server.send('relay', { name, args: JSON.stringify(args) });
  beforeAll(async () => {
    server = await spawnServer({ args: ['--slim', '--tool-module', save('tööls #1.mjs', MODULE)] });
    server.client.onerror = (error) => protocolErrors.push(error);
  }, 60_000);
  afterAll(() => server.close());

  it('lists and checks its tools like ours', async () => {
    expect((await server.client.listTools()).tools.find(({ name }) => name === 'echo')).toMatchObject({
      inputSchema: { properties: { count: { type: 'integer', description: 'N' } }, required: ['count'] },
      annotations: { readOnlyHint: true, openWorldHint: false },
    });
    expect(await server.call('echo', { count: '3' })).toEqual({ result: 3 });
    expect((await server.fail('echo', { cuont: 3 })).code).toBe('invalid_argument');
    const blocks = await server.call('blocks');
    expect([blocks, blocks.$text]).toEqual([{ when: '1970-01-01T00:00:00.000Z', first: '1 BUILT [guard]' }, 'Text']);
    expect((await server.fail('throws')).code).toBe('module_error');
    expect((await server.fail('escape')).code).toBe('path_not_allowed');
    expect((await server.fail('add_late')).error).toContain('until register has finished');
  });

  it('runs the calls that it makes in order, within its own turn', async () => {
    await Promise.all([server.call('two_steps'), server.call('step', { id: 'c' })]);
    expect(await log()).toEqual(['start a', 'end a', 'start b', 'end b', 'start c', 'end c']);
  });

  it('passes cancellation on, also to the calls that it makes afterwards', async () => {
    await server.call('clear_log');
    const controller = new AbortController();
    const call = server.send('hang_then_step', {}, { signal: controller.signal }).catch(() => undefined);
    await expect.poll(log, { timeout: 20_000 }).toEqual(['hanging']);
    controller.abort();
    await call;
    await expect.poll(log, { timeout: 20_000 }).toEqual(['hanging', 'cancelled', 'late cancelled']);
  });

  it('can call tools after its handler has returned', async () => {
    await server.call('leave_work');
    expect(await server.call('collect_work')).toEqual({ result: 7 });
  });

  it('reaches tools that --slim hides, but not groups that are off', async () => {
    expect((await server.fail('browser_drag')).code).toBe('unknown_tool');
    expect((await relay('browser_drag')).error).toContain('Bad arguments for browser_drag');
    expect((await relay('browser_run_node_unsafe', { code: '' })).code).toBe('unknown_tool');
  });

  it('prints to stderr, and survives what it leaves uncaught', async () => {
    await server.call('print');
    await expect
      .poll(server.stderr, { timeout: 20_000 })
      .toMatch(/on import[^]*by console[^]*by write[^]*left uncaught/);
    expect(await server.call('echo', { count: 1 })).toEqual({
      result: 1,
      notices: [expect.stringContaining('carried on')],
    });
    expect(protocolErrors).toEqual([]);
  });
});

it('stops the start with the file and the reason', () => {
  const file = save(
    'twice.mjs',
    `export const register = ({ addTool }) => addTool({ name: 'browser_drag', description: 'x', handler() {} })`,
  );
  const args = [cliPath, '--slim', '--output-dir', folder, '--tool-module', file];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: `torbrowser-mcp: The tool module ${file} cannot be used. A tool named browser_drag already exists.\n`,
  });
});
