import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { readToEnd, WIDE_TEXT } from './read-to-end.js';
import { useScratch } from '../harness/scratch.js';
import { spawnServer } from '../harness/server.js';

const { save } = useScratch();

const MODULE = `export function register({ addTool }) {
  addTool({ name: 'unpaged', description: 'x', handler: () => ({ value: '汉'.repeat(30000), page_text: '字'.repeat(30000) }) });
}`;

async function serverWithText(...args: string[]) {
  const server = await spawnServer({ args: ['--tool-module', save('wide.mjs', MODULE), ...args] });
  onTestFinished(() => server.close());
  writeFileSync(join(server.outputDir, 'wide.txt'), WIDE_TEXT);
  return server;
}

it('is 40,000 bytes by default, with offsets in characters', async () => {
  const server = await serverWithText();
  const pages = await readToEnd(server, 'browser_output_read', { filename: 'wide.txt' });
  expect(pages.map(({ text }) => text).join('')).toBe(WIDE_TEXT);
  expect(pages[0].next_offset).toBe(pages[0].text.length);
  expect(Buffer.byteLength(pages[0].text)).toBeGreaterThan(30_000);

  const names = Array.from({ length: 150 }, (_, n) => `${100 + n}${'名'.repeat(70)}`);
  for (const name of names) writeFileSync(join(server.outputDir, name), '');
  const lists = await readToEnd(server, 'browser_output_list', { limit: 1000 });
  expect(lists.flatMap(({ files }) => files.map(({ name }) => name))).toEqual([...names, 'wide.txt']);

  expect(await readToEnd(server, 'unpaged', {})).toMatchObject([{ truncated: true }]);
});

it('leaves room for a notice, so that no paged text is cut for it', async () => {
  const server = await serverWithText('--unsafe');
  const code = `const watcher = (await import('node:fs')).watch(output_dir, () => {
    watcher.close();
    session.notice('错'.repeat(900));
  });`;
  await server.call('browser_run_node_unsafe', { code });
  writeFileSync(join(server.outputDir, 'line.txt'), 'x'.repeat(50_000));
  await expect.poll(server.stderr).toContain('错');
  const pages = await readToEnd(server, 'browser_output_read', { filename: 'line.txt' });
  expect(pages[0].notices).toHaveLength(1);
  expect(pages.map(({ text }) => text).join('')).toHaveLength(50_000);
});

it("counts characters when it is the user's own", async () => {
  const server = await serverWithText('--max-reply-chars', '40000');
  const [{ text }] = (await server.call('browser_output_read', { filename: 'wide.txt' })).$raw.content;
  expect(text.length).toBeGreaterThan(38_000);
  expect(text.length).toBeLessThanOrEqual(40_000);
});
