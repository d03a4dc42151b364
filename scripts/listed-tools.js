// Asks the built server, as a client would.
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

async function ask(flags, question) {
  const client = new Client({ name: 'listed-tools', version: '0' });
  const args = ['dist/cli.js', '--log-level', 'error', ...flags];
  await client.connect(new StdioClientTransport({ command: process.execPath, args }));
  return question(client).finally(() => client.close());
}

export const toolsWith = (flags) => ask(flags, async (client) => (await client.listTools()).tools);

export const capabilityGroups = () =>
  ask(
    [],
    async (client) => JSON.parse((await client.callTool({ name: 'browser_capabilities' })).content[0].text).groups,
  );
