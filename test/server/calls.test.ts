import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { ListRootsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { parseArguments } from '../../src/server/arguments.js';
import { spawnServer } from '../harness/server.js';

// No browser is given, so nothing here can launch one.
const NO_BROWSER = ['--tbb-root', 'nowhere'];
let server;
beforeAll(
  async () =>
    void (server = await spawnServer({ args: [...NO_BROWSER, '--max-reply-chars', '2000', '--call-timeout', '1'] })),
);
afterAll(() => server.close());

describe('arguments', () => {
  const input = {
    n: z.int().optional(),
    b: z.boolean().optional(),
    list: z.array(z.string()).optional(),
    text: z.string().optional(),
    kind: z.enum(['Lax']).optional(),
  };
  const parse = (args) => parseArguments({ name: 'probe', input, effect: 'reads' } as any, args);

  it('are converted from the forms that clients send', () => {
    expect(parse({ n: '3', b: 'false', list: '["a", 1]', text: 4, kind: 'LAX' })).toEqual({
      n: 3,
      b: false,
      list: ['a', '1'],
      text: '4',
      kind: 'Lax',
    });
    expect(parse({ n: null, text: true })).toEqual({ text: 'true' });
  });

  it.each([{ limit: '' }, { limit: 'abc' }, { limit: '1.5' }, { limit: -1 }])('%j is refused by name', async (args) => {
    expect(await server.fail('browser_output_list', args)).toMatchObject({
      code: 'invalid_argument',
      error: expect.stringContaining('limit:'),
    });
  });

  it('may carry the key that Gemini CLI adds to every call', async () => {
    expect((await server.call('browser_wait_for', { time_s: 0, wait_for_previous: true })).waited).toBe('time_s');
    const input = { wait_for_previous: z.boolean() };
    const own = parseArguments({ name: 'own', input, effect: 'reads' } as any, { wait_for_previous: true });
    expect(own).toEqual({ wait_for_previous: true });
  });

  it('that are unknown or missing get help', async () => {
    expect((await server.fail('browser_output_list', { limt: 1 })).error).toContain(
      'It takes: limit, offset. Did you mean limit?',
    );
    expect((await server.fail('browser_navigate')).error).toContain('url: it is required');
    expect(await server.fail('browser_clik')).toMatchObject({
      code: 'unknown_tool',
      error: expect.stringContaining('browser_click'),
    });
  });
});

describe('replies', () => {
  it('keep to the budget and lose nothing over their pages', async () => {
    const text = '"quoted" \\ 😀\n'.repeat(500);
    for (let n = 10; n < 70; n++) writeFileSync(join(server.outputDir, `file-${n}.txt`), text);
    for (const [tool, args, part, whole] of [
      ['browser_output_read', { filename: 'file-10.txt' }, (reply) => reply.text, text],
      [
        'browser_output_list',
        {},
        (reply) => reply.files.map(({ name }) => name.slice(5, 7)).join(''),
        Array.from({ length: 60 }, (_, n) => n + 10).join(''),
      ],
    ] as any) {
      let joined = '';
      for (let offset = 0; offset !== undefined;) {
        const reply = await server.call(tool, { ...args, offset });
        expect(reply.$raw.content[0].text.length).toBeLessThanOrEqual(2000);
        [joined, offset] = [joined + part(reply), reply.next_offset];
      }
      expect(joined).toBe(whole);
    }
  });

  it('say so when one value has to be cut', async () => {
    const reply = await server.fail('browser_output_read', { filename: `${'deep/'.repeat(30)}..${'/x'.repeat(1500)}` });
    expect([reply.truncated, reply.$raw.content[0].text.length <= 2000]).toEqual([true, true]);
  });
});

describe('the queue', () => {
  it('runs browser calls in order, lets others pass, and honours cancellation', async () => {
    const cancel = new AbortController();
    const long = server.send('browser_wait_for', { time_s: 600 }, { signal: cancel.signal }).catch(() => 'cancelled');
    await server.call('browser_capabilities');
    expect((await server.fail('browser_wait_for', { time_s: 0, timeout: 0.1 })).code).toBe('busy');
    cancel.abort();
    expect(await long).toBe('cancelled');
    expect((await server.call('browser_wait_for', { time_s: 0 })).waited).toBe('time_s');
  });
});

describe("the client's roots", () => {
  it.each([
    [
      'are read',
      (folder) => ({
        roots: [{ uri: 'file:///mnt/c/x' }, { uri: 'file://host/share' }, { uri: pathToFileURL(folder).href }],
      }),
      true,
    ],
    ['may be malformed', () => ({ roots: [{ uri: 'C:\\x' }] }), false],
    ['may never come', () => new Promise(() => undefined), false],
  ])('%s', async (_case, answer: any, readable) => {
    const folder = join(server.home, 'project');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'a.txt'), 'hello');
    const client = new Client({ name: 'test', version: '0' }, { capabilities: { roots: {} } });
    client.setRequestHandler(ListRootsRequestSchema, () => answer(folder));
    const own = await spawnServer({ client, args: NO_BROWSER });
    onTestFinished(() => own.close());
    const reply = await own.send('browser_output_read', { filename: join(folder, 'a.txt') });
    expect(reply).toMatchObject(readable ? { text: 'hello' } : { code: 'path_not_allowed' });
    // A web URL never asks for roots: it gets as far as looking for the browser.
    expect((await own.fail('browser_navigate', { url: 'https://site.test/' })).code).toBe('bundle_not_found');
  });
});
