import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { SUPPORTED_PROTOCOL_VERSIONS } from '@modelcontextprotocol/sdk/types.js';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath } from '../../src/support/files/package-files.js';
import { tempFolder } from '../harness/temp-folder.js';

// By MCP 2026-07-28, any error but that revision's own tells a client to fall back to `initialize`.
test('a client that opens with server/discover is answered, and can fall back on the same process', async () => {
  const folder = tempFolder();
  const server = spawn(process.execPath, [cliPath, '--tbb-root', folder, '--output-dir', folder]);
  onTestFinished(() => void server.kill());
  const lines = createInterface(server.stdout)[Symbol.asyncIterator]();
  const ask = async (id: string, method: string, params: object) => {
    server.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
    return JSON.parse((await lines.next()).value);
  };
  const clientInfo = { name: 'test', version: '0' };
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientInfo': clientInfo,
    'io.modelcontextprotocol/clientCapabilities': {},
  };
  expect(await ask('probe', 'server/discover', { _meta })).toMatchObject({ id: 'probe', error: { code: -32601 } });
  const { result } = await ask('hello', 'initialize', { protocolVersion: '2025-11-25', capabilities: {}, clientInfo });
  expect(result).toMatchObject({ protocolVersion: '2025-11-25', instructions: expect.stringContaining('untrusted') });
  expect((await ask('list', 'tools/list', {})).result.tools.length).toBeGreaterThan(0);
});

test('the manual names the revisions that are served', () => {
  const [sentence] = /speaks the MCP revisions [^.]+/.exec(readFileSync('docs/install.md', 'utf8'));
  // The SDK also takes this draft, which was never a revision.
  expect([...sentence.match(/\d{4}-\d\d-\d\d/g), '2024-10-07']).toEqual(SUPPORTED_PROTOCOL_VERSIONS);
});
