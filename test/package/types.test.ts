import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { publishTypes } from '../../scripts/publish-types.js';
import { useScratch } from '../harness/scratch.js';

const { folder, save } = useScratch();
const tsc = (args: string[], cwd?: string) =>
  spawnSync(process.execPath, [resolve('node_modules/typescript/bin/tsc'), ...args], { cwd, encoding: 'utf8' }).stdout;

const PROGRAM = `
import { type ModuleContext, startSession, ToolError } from 'torbrowser-mcp';
export * from 'torbrowser-mcp/tor-control';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const driver = await startSession({ caps: ['pdf'], headless: true });
const saved = await driver.browser_pdf_save();
const bytes: Same<typeof saved.bytes, number> = true;
const notices: Same<typeof saved.notices, string[] | undefined> = true;
const noStrayName: string extends keyof typeof driver ? false : true = true;
const code: string = new ToolError('a', 'b').code;
// @ts-expect-error The arguments are required.
await driver.browser_mouse_click_xy();
// @ts-expect-error There is no such button.
await driver.browser_mouse_click_xy({ x: 1, y: 1, button: 'fourth' });
// @ts-expect-error There is no such group.
await startSession({ caps: ['pfd'] });

export function register({ addTool, z }: ModuleContext) {
  addTool({ name: 'a', description: 'A', input: { count: z.int() }, handler: ({ count }) => count.toFixed() });
}`;

it('publishes types that compile with the runtime dependencies alone', { timeout: 300_000 }, () => {
  // Inside a package, its own name resolves through its exports, as it would for a user.
  save('package.json', readFileSync('package.json'));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  publishTypes(join(folder, 'dist', 'types'));
  save('program.ts', PROGRAM);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022'],
    types: [],
  };
  save('tsconfig.json', JSON.stringify({ compilerOptions, files: ['program.ts'] }));

  const lines = tsc(['--listFiles'], folder).split(/\r?\n/);
  expect(lines.filter((line) => line.includes('error TS'))).toEqual([]);
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const used = new Set(
    lines.flatMap((line) => /(node_modules\/(@[^/]+\/)?[^/]+\/)+/.exec(line)?.[0].slice(0, -1) ?? []),
  );
  expect(used).toContain('node_modules/zod');
  // Node's own types import 'buffer', and the compiler also loads an installed package of that name.
  used.delete('node_modules/buffer');
  expect([...used].filter((name) => packages[name].dev)).toEqual(['node_modules/typescript']);
});
