import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flagOf, SETTINGS } from '../../src/cli/settings/table.js';
import { cliPath } from '../../src/support/files/package-files.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';
import { runCli } from './run-cli.js';

test('--help lists the commands and then every flag, in 80 columns', () => {
  const { status, stdout } = runCli(['--help']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Commands:[^]*install[^]*Options:[^]*--config/);
  for (const name of Object.keys(SETTINGS)) expect(stdout).toContain(`  ${flagOf(name)} `);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
});

test.each([
  ['--hedless', /unknown option '--hedless'.*--headless/],
  ['--caps', /argument missing/],
  ['--caps pdf vision', /"vision" belongs to no option/],
  ['--socks-port 70000', /--socks-port: .*1 to 65535/],
  ['--profile-mode persistent', /needs --profile-path/],
  ['instal --from x', /"instal" is not a command\. Did you mean install\?/],
  ['serve', /"serve" is not a command\. The commands are .*with none, it serves MCP/],
  ['--headless config cursor', /Options go after the command/],
  ['config cusor', /Did you mean cursor\?/],
  ['config cursor --tor-control 9051', /needs --tor-socks/],
])('%s is a usage error of one line', (line, message) => {
  const { status, stdout, stderr } = runCli(line.split(' '));
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^torbrowser-mcp: .+\n$/);
  expect(stderr).toMatch(message);
});

test.each(['18.20.4', '20.18.3'])('Node %s is named as too old', (version) => {
  const fake = `Object.defineProperty(process.versions, 'node', { value: '${version}' });`;
  const preload = join(writeTree(tempFolder(), { 'old.cjs': fake }), 'old.cjs');
  const { status, stdout, stderr } = runCli([], { program: ['--require', preload, cliPath] });
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toBe(`torbrowser-mcp: Node.js 20.19 or later is needed, and this is ${version}.\n`);
});
