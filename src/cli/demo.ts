import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { cliPath, packageVersion } from '../support/files/package-files.js';
import { startLabAloud } from './lab.js';
import { print } from './print.js';

/** A first start on a slow machine can take longer than a chat client would wait. */
const CALL_SECONDS = 180;

interface Reply {
  json: Record<string, unknown>;
  outline: string;
}

/** Signs the guestbook of the lab's onion site, as an agent would: through MCP, by refs. */
export async function runDemo(realBundle: string | undefined, serverFlags: string[]): Promise<void> {
  const lab = await startLabAloud(realBundle);
  const client = new Client({ name: 'torbrowser-mcp-demo', version: packageVersion });
  const flags = [
    '--tbb-root',
    lab.manifest.tbbRoot,
    '--call-timeout',
    String(CALL_SECONDS),
    '--log-level',
    'error',
    ...serverFlags,
  ];
  try {
    const env = process.env as Record<string, string>;
    await client.connect(new StdioClientTransport({ command: process.execPath, args: [cliPath, ...flags], env }));
    const { outline } = await call(client, 'browser_navigate', { url: lab.manifest.urls.onion });
    await call(client, 'browser_type', { target: refOf(outline, 'textbox "Name"'), text: 'Demo agent' });
    await call(client, 'browser_type', { target: refOf(outline, 'textbox "Message"'), text: 'Hello through Tor' });
    const signed = await call(client, 'browser_click', { target: refOf(outline, 'button') });
    if (!signed.outline.includes('Hello through Tor')) throw new Error('The site did not show the message back.');
    await call(client, 'tor_status', {});
    const { json } = await call(client, 'browser_take_screenshot', {});
    print(`\nDone. The screenshot is at ${String(json.path)}`);
  } finally {
    await client.close();
    await lab.stop();
  }
}

async function call(client: Client, name: string, args: Record<string, unknown>): Promise<Reply> {
  print(`\n> ${name} ${JSON.stringify(args)}`);
  const options = {
    timeout: (CALL_SECONDS + 10) * 1000,
    onprogress: ({ message }: { message?: string }) => print(`  (${message ?? 'working'})`),
  };
  const { content, isError } = (await client.callTool({ name, arguments: args }, undefined, options)) as CallToolResult;
  const [json = '{}', outline = ''] = content.flatMap((block) => (block.type === 'text' ? [block.text] : []));
  if (isError) throw new Error(`${name} failed: ${json}`);
  print(`${json}\n${outline}`.trim().replace(/^/gm, '  '));
  return { json: JSON.parse(json) as Reply['json'], outline };
}

function refOf(outline: string, element: string): string {
  const ref = outline
    .split('\n')
    .find((line) => line.trim().startsWith(element))
    ?.match(/\[ref=(e\d+)\]/)?.[1];
  if (ref === undefined) throw new Error(`The page has no ${element}.`);
  return ref;
}
