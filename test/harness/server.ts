import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect } from 'vitest';
import { cliPath } from '../../src/support/files/package-files.js';
import { recordSuccess } from './call-record.js';

export interface ServerOptions {
  args?: string[];
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** Leaves --output-dir out. */
  defaultOutput?: boolean;
  /** Makes the client, for a test that needs client capabilities. */
  client?: Client;
  /** A command that runs the server, such as a tracer. */
  launcher?: string[];
  /** Where its own folders are made. */
  within?: string;
}

/** A reply's JSON, with its untrusted block (markers removed) as `$text` and its image as `$image`. */
export type Reply = Record<string, any> & { $text: string; $image?: { data: string; mimeType: string }; $raw: any };

export type TestServer = Awaited<ReturnType<typeof spawnServer>>;

/** Starts the built server under a real MCP client, with a home, temporary and output folder of its own. */
export async function spawnServer({
  args = [],
  env = {},
  cwd,
  defaultOutput,
  client: given,
  launcher = [],
  within = tmpdir(),
}: ServerOptions = {}) {
  const folder = realpathSync(mkdtempSync(join(within, 'tbm-')));
  const [home, temp, outputDir] = ['home', 'tmp', 'out'].map((name) => mkdtempSync(join(folder, name)));
  const ownFolders = { HOME: home, USERPROFILE: home, TMPDIR: temp };
  const variables = Object.entries({ ...ownFolders, ...env }).filter(([, value]) => value !== undefined);
  const [command, ...before] = [...launcher, process.execPath];
  const transport = new StdioClientTransport({
    command,
    args: [...before, cliPath, ...(defaultOutput ? [] : ['--output-dir', outputDir]), ...args],
    env: Object.fromEntries(variables),
    cwd: cwd ?? home,
    stderr: 'pipe',
  });
  let stderr = '';
  transport.stderr.on('data', (chunk) => (stderr += chunk));
  const client = given ?? new Client({ name: 'test', version: '0' });
  await client.connect(transport).catch((error) => {
    throw new Error(`${error.message}\n${stderr}`);
  });

  async function send(name: string, input: object = {}, options: object = {}): Promise<Reply> {
    const raw: any = await client.callTool({ name, arguments: { ...input } }, undefined, {
      timeout: 170_000,
      ...options,
    });
    if (!raw.isError) recordSuccess(name, input);
    const [first, ...blocks] = raw.content;
    const block = blocks.find((item) => item.type === 'text')?.text ?? '';
    return Object.defineProperties(JSON.parse(first.text), {
      $text: { value: block.replace(/^<(untrusted-[\w-]+)>\n([^]*)\n<\/\1>$/, '$2') },
      $image: { value: blocks.find((item) => item.type === 'image') },
      $raw: { value: raw },
    });
  }

  return {
    client,
    pid: transport.pid,
    home,
    temp,
    outputDir,
    stderr: () => stderr,
    /** Calls a tool, whatever comes of it. */
    send,
    /** Calls a tool that must succeed. */
    async call(name: string, input: object = {}, options: object = {}): Promise<Reply> {
      const reply = await send(name, input, options);
      if (reply.$raw.isError) throw new Error(`${name} failed: ${JSON.stringify(reply)}`);
      return reply;
    },
    /** Calls a tool that must fail, and returns `{error, code}`. */
    async fail(name: string, input: object = {}): Promise<Reply> {
      const reply = await send(name, input);
      expect(reply.$raw.isError, `${name} should fail, but gave ${JSON.stringify(reply)}`).toBe(true);
      return reply;
    },
    async close() {
      await client.close();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** The ref of the first element in an outline that starts like `button "Save"`. */
export function refOf(outline: string, element: string): string {
  const start = outline.indexOf(`${element} [ref=`);
  if (start === -1) throw new Error(`No ${element} in:\n${outline.slice(0, 3000)}`);
  return /\[ref=(e\d+)\]/.exec(outline.slice(start + element.length))[1];
}
