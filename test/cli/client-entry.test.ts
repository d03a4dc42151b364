import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CLIENTS } from '../../src/cli/setup/clients.js';
import { cliPath } from '../../src/support/files/package-files.js';
import { spawnServer } from '../harness/server.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';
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

test('Codex gets a TOML table', () => {
  const launch = { command: 'node', args: [awkward, '\x7f'], env: { A: 'b\n' }, display: { DISPLAY: ':0' } };
  expect(CLIENTS.get('codex').entry(launch, 'linux').split('\n')).toEqual([
    '[mcp_servers.tor-browser]',
    'command = "node"',
    'args = ["C:\\\\it\'s \\"a\\" $HOME `b` %c%", "\\u007f"]',
    'env_vars = ["DISPLAY"]',
    'env = { A = "b\\n" }',
  ]);
});

test.skipIf(process.platform !== 'linux').each([
  ['claude-desktop', { DISPLAY: ':7', XAUTHORITY: '/run/cookie' }],
  ['cursor', { DISPLAY: '${env:DISPLAY}', XAUTHORITY: '${env:XAUTHORITY}' }],
  ['gemini', { DISPLAY: '${DISPLAY:-}', XAUTHORITY: '${XAUTHORITY:-}' }],
])("the entry for %s passes on the desktop's display, unless it is headless", (client, expected) => {
  const env = { DISPLAY: ':7', XAUTHORITY: '/run/cookie' };
  const variables = (...flags) =>
    JSON.parse(runCli(['config', client, ...flags], { env }).stdout).mcpServers['tor-browser'].env;
  expect([variables(), variables('--headless')]).toEqual([expected, undefined]);
});

test.skipIf(process.platform !== 'linux')('with no display, the server says that it is headless', async () => {
  const server = await spawnServer({ env: { TBB_ROOT: tempFolder() } });
  onTestFinished(() => server.close());
  expect((await server.call('browser_get_config')).headless).toBe(true);
});

test('a value that the client would expand is pointed out', () => {
  expect(runCli(['config', 'gemini', '--output-dir', 'a$b']).stderr).toMatch(/holds a "\$".*--config/);
});

test("Claude Desktop's MSIX folder is named where it exists", () => {
  const local = tempFolder();
  vi.stubEnv('LOCALAPPDATA', local);
  onTestFinished(() => void vi.unstubAllEnvs());
  const advice = () => CLIENTS.get('claude-desktop').advice('win32');
  expect(advice()).toContain('%APPDATA%\\Claude\\claude_desktop_config.json');
  writeTree(local, { 'Packages/Claude_abc/LocalCache/Roaming/Claude/config.json': '' });
  expect(advice()).toContain('%LOCALAPPDATA%\\Packages\\Claude_abc\\LocalCache\\Roaming\\Claude\\claude_desktop_');
});
