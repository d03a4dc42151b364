import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { CLIENTS } from '../../../src/cli/clients.js';
import { cliPath } from '../../../src/support/package-files.js';
import { tempFolder, writeTree } from '../../support/temp-folder.js';
import { runCli } from './run-cli.js';

const awkward = `C:\\it's "a" $HOME \`b\` %c%`;

test('the entry carries flags and variables with absolute paths, and starts a server from elsewhere', async () => {
  const files = { 'a.json': '{"slim": true}', 'tb/Browser/firefox': '', 'tb/Browser/tbb_version.json': '' };
  const home = writeTree(tempFolder(), files);
  const flags = ['--config', 'a.json', '--no-slim', '--output-dir', 'my out', '--disable-caps', 'tor,state'];
  const env = { TBB_ROOT: '~/tb', TORBROWSER_MCP_TOR_CONTROL_PASSWORD: awkward };
  const { stdout, stderr } = runCli(['config', 'claude-desktop', ...flags], { home, env });
  expect(stderr).toMatch(/^Merge this into .*claude_desktop_config\.json/);
  const entry = JSON.parse(stdout).mcpServers['tor-browser'];
  expect(entry).toEqual({
    command: process.execPath,
    args: [
      ...[cliPath, '--config', join(home, 'a.json'), '--tbb-root', join(home, 'tb'), '--no-slim'],
      ...['--output-dir', join(home, 'my out'), '--disable-caps', 'tor,state'],
    ],
    env: { TORBROWSER_MCP_TOR_CONTROL_PASSWORD: awkward },
  });
  const client = new Client({ name: 'test', version: '0' });
  onTestFinished(() => client.close());
  await client.connect(new StdioClientTransport({ ...entry, stderr: 'ignore' }));
  const names = (await client.listTools()).tools.map(({ name }) => name);
  expect(names).toContain('browser_navigate');
  expect(names).not.toContain('tor_status');
});

test('Cursor and VS Code each get their own shape', () => {
  const launch = { command: 'node', args: [awkward] };
  const entryOf = (name: string) => JSON.parse(CLIENTS.get(name).entry(launch, 'win32'));
  expect(entryOf('cursor')).toEqual({ mcpServers: { 'tor-browser': launch } });
  expect(entryOf('vscode')).toEqual({ servers: { 'tor-browser': { type: 'stdio', ...launch } } });
});

test.skipIf(process.platform === 'win32')("a shell reads Claude Code's command back word for word", () => {
  const command = CLIENTS.get('claude-code').entry({ command: '/a b/node', args: [awkward, ''] }, 'linux');
  const words = execFileSync('sh', ['-c', `printf '%s|' ${command}`], { encoding: 'utf8' });
  expect(words).toBe(`claude|mcp|add|tor-browser|--scope|user|--|/a b/node|${awkward}||`);
});

test("Claude Code's command is quoted for PowerShell on Windows", () => {
  expect(CLIENTS.get('claude-code').entry({ command: "C:\\O'Neil $x\\node.exe", args: ['a,b'] }, 'win32')).toBe(
    "claude mcp add tor-browser --scope user '--' 'C:\\O''Neil $x\\node.exe' 'a,b'",
  );
});

test("a missing Tor Browser and a path in npx's cache are both pointed out", () => {
  const copy = join(tempFolder(), '_npx', '0a1b', 'package');
  for (const name of ['dist', 'package.json']) cpSync(name, join(copy, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  const { status, stderr } = runCli(['config', 'cursor', '--tbb-root', 'none'], {
    program: [join(copy, 'dist/cli.js')],
  });
  expect(status).toBe(0);
  expect(stderr).toMatch(/No Tor Browser found[^]*cache of npx.*npm install --global/);
});
