import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import type { LabManifest } from '../lab/index.js';
import { cliPath, packageVersion } from '../support/files/package-files.js';
import { startLabAloud } from './lab.js';
import { print } from './print.js';

/** A first start on a slow machine can take longer than a chat client would wait. */
const CALL_SECONDS = 180;

const WANTED_NAME = 'Conrad';

/** The keys of the replies that the demo acts on. */
interface Reply {
  result?: string;
  state?: string;
  hits?: { filename: string }[];
}

export async function runDemo(realBundle: string | undefined, serverFlags: string[]): Promise<void> {
  const lab = await startLabAloud(realBundle);
  // The demo's downloads and its collection do not belong among the user's own.
  const outputDir = await mkdtemp(join(tmpdir(), 'torbrowser-mcp-demo-'));
  process.once('exit', () => rmSync(outputDir, { recursive: true, force: true }));
  const client = new Client({ name: 'torbrowser-mcp-demo', version: packageVersion });
  const flags = [
    '--tbb-root',
    lab.manifest.tbbRoot,
    '--output-dir',
    outputDir,
    '--call-timeout',
    String(CALL_SECONDS),
    '--log-level',
    'error',
    ...serverFlags,
  ];
  try {
    const env = process.env as Record<string, string>;
    await client.connect(new StdioClientTransport({ command: process.execPath, args: [cliPath, ...flags], env }));
    await doTheJob(client, lab.manifest);
    print('\nDone. The lab ends here, and its files with it.');
  } finally {
    await client.close();
    await lab.stop();
  }
}

/** Checks, collects and searches the lab's reading room through MCP, as an agent would. */
async function doTheJob(client: Client, { urls, pgpFingerprint: fingerprint }: LabManifest): Promise<void> {
  await call(client, 'browser_navigate', { url: urls.readingRoom });
  await call(client, 'browser_download', { url: `${urls.readingRoom}key.asc` });
  const { result } = await call(client, 'browser_verify_signature', { key: 'key.asc', fingerprint });
  if (result !== 'good') throw new Error('The signature of the address list is not good.');
  let crawl = await call(client, 'browser_crawl', { collection: 'room', urls: [urls.readingRoom] });
  while (crawl.state === 'running') crawl = await call(client, 'browser_crawl', { collection: 'room' });
  const { hits: [hit] = [] } = await call(client, 'browser_search', { in: 'room', query: WANTED_NAME });
  if (!hit) throw new Error(`The search did not find ${WANTED_NAME}.`);
  await call(client, 'browser_read_document', { filename: hit.filename });
}

async function call(client: Client, name: string, args: Record<string, unknown>): Promise<Reply> {
  print(`\n> ${name} ${JSON.stringify(args)}`);
  const options = {
    timeout: (CALL_SECONDS + 10) * 1000,
    onprogress: ({ message }: { message?: string }) => print(`(${message ?? 'working'})`),
  };
  const { content, isError } = (await client.callTool({ name, arguments: args }, undefined, options)) as CallToolResult;
  const blocks = content.flatMap((block) => (block.type === 'text' ? [block.text] : []));
  const [json = '{}'] = blocks;
  if (isError) throw new Error(`${name} failed: ${json}`);
  print(blocks.join('\n'));
  return JSON.parse(json) as Reply;
}
