import { describe, expect, it, onTestFinished } from 'vitest';
import { type Settings, startSession, ToolError } from '../../src/index.js';
import { useScratch } from '../harness/scratch.js';

const { folder, save } = useScratch();

async function start(settings: Settings) {
  const driver = await startSession({ outputDir: folder, logLevel: 'error', ...settings });
  onTestFinished(() => driver.close());
  return driver;
}

describe('the driver', () => {
  it('refuses a bad setting', async () => {
    const failure = await start({ headles: true } as Settings).catch((error) => error);
    expect(failure).toBeInstanceOf(ToolError);
    expect(failure).toMatchObject({ code: 'invalid_setting', message: expect.stringContaining('headless') });
  });

  it('keeps to the guards and the groups', async () => {
    const driver = await start({ caps: ['pdf'] });
    await expect(driver.browser_pdf_save({ filename: '../x' })).rejects.toMatchObject({ code: 'path_not_allowed' });
    await expect(driver.browser_resize({ width: 800, height: 600 })).rejects.toMatchObject({ code: 'unknown_tool' });
  });

  it('masks results, errors and notices, and gives a notice to the outermost call', async () => {
    const driver = await start({ unsafe: true });
    const run = (code: string) => driver.browser_run_node_unsafe({ code });
    await run(`session.redactor.add((text) => text.replaceAll('canary', '[secret]'))`);
    const inner = `(await driver.browser_run_node_unsafe({ code: 'session.notice("a canary")' })).notices`;
    expect(await run(`return ['canary', ${inner}]`)).toMatchObject({
      result: ['[secret]', null],
      notices: ['a [secret]'],
    });
    await expect(run(`console.log('canary'); throw new Error('canary')`)).rejects.toMatchObject({
      message: 'The code threw: Error: [secret]',
      details: { stdout: '[secret]\n' },
    });
  });

  it("holds a call that a tool makes to that tool's time limit", async () => {
    const driver = await start({ unsafe: true, callTimeout: 1 });
    const code = `await driver.browser_run_node_unsafe({ code: 'await new Promise(() => {})', timeout: 600 })`;
    await expect(driver.browser_run_node_unsafe({ code })).rejects.toMatchObject({ code: 'timeout' });
  });

  it('cancels a call by its signal', async () => {
    const driver = await start({ unsafe: true });
    const call = driver.browser_run_node_unsafe(
      { code: 'await new Promise(() => {})' },
      { signal: AbortSignal.timeout(50) },
    );
    await expect(call).rejects.toMatchObject({ code: 'cancelled' });
  });
});

const adding = (fields: string) =>
  `export const register = ({ addTool, z }) => addTool({ name: 'a', description: 'A', handler() {}, ${fields} })`;

it.each([
  ['none.mjs', 'export default 1', 'must export a function named register'],
  ['throws.mjs', 'export async function register() { throw new Error("boom") }', 'boom'],
  ['utf16.mjs', Buffer.from(adding(''), 'utf16le'), 'Save it as UTF-8'],
  ['latin1.mjs', Buffer.from(adding('description: "é"'), 'latin1'), 'Save it as UTF-8'],
  ['old.py', 'def register(context): pass', 'It is Python'],
  ['name.mjs', adding('name: "A b"'), 'name: use up to 48'],
  ['reserved.mjs', adding('name: "close"'), 'the driver needs that name'],
  ['handler.mjs', adding('handler: 1'), 'handler: it must be a function'],
  ['typo.mjs', adding('inputs: {}'), '"inputs"'],
  ['object.mjs', adding('input: z.object({})'), 'use a plain object of fields'],
  ['json.mjs', adding('input: { a: { type: "string" } }'), 'input.a: use a type from context.z'],
  ['union.mjs', adding('input: { a: z.string().or(z.int()) }'), 'needs one plain type'],
  ['date.mjs', adding('input: { a: z.date() }'), 'Date'],
])('refuses the tool module %s', async (name, text, reason) => {
  const file = save(name, text);
  const { code, message } = await start({ toolModule: [file] }).catch((error) => error);
  expect(code).toBe('invalid_setting');
  expect(message).toContain(file);
  expect(message).toContain(reason);
});
