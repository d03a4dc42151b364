import { readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { addSettingFlags } from '../../src/cli/settings/flags.js';
import { resolveConfig } from '../../src/cli/settings/resolve-config.js';
import { settingsFrom } from '../../src/cli/settings/layers.js';
import { flagOf, SETTINGS } from '../../src/cli/settings/table.js';
import { UsageError } from '../../src/common/errors.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';

function configOf(args: string[], env = {}) {
  const command = addSettingFlags(new Command().exitOverride()).parse(args, { from: 'user' });
  return resolveConfig(settingsFrom(command.opts(), env));
}

function fileOf(content: string | Buffer | object): string {
  const bytes = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content);
  return join(writeTree(tempFolder(), { 'settings.json': bytes }), 'settings.json');
}

function refusal(args: string[], env = {}): string {
  try {
    configOf(args, env);
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError);
    return error.message;
  }
  expect.unreachable();
}

describe('layers', () => {
  test('variables override the file, and flags both', () => {
    const file = fileOf({ callTimeout: 11, maxReplyChars: 3000, logLevel: 'error', caps: ['pdf'] });
    const env = { TORBROWSER_MCP_MAX_REPLY_CHARS: '4000', TORBROWSER_MCP_LOG_LEVEL: 'warning' };
    const config = configOf(['--config', file, '--log-level', 'debug', '--caps', 'vision'], env);
    expect(config).toMatchObject({ callTimeout: 11, maxReplyChars: 4000, logLevel: 'debug', configFile: file });
    expect(config.groups).toContain('vision');
    expect(config.groups).not.toContain('pdf');
  });

  test('an empty variable is unset, and a higher layer turns a switch off', () => {
    const env = { TORBROWSER_MCP_CONFIG: fileOf({ headless: true, slim: true, onionOnly: true, caps: 'unsafe' }) };
    const higher = { ...env, TORBROWSER_MCP_SLIM: 'false', TORBROWSER_MCP_ONION_ONLY: '', TBB_ROOT: '' };
    const config = configOf(['--no-headless', '--no-unsafe'], higher);
    expect(config).toMatchObject({ headless: false, slim: false, onionOnly: true });
    expect(config.tbbRoot).toBeUndefined();
    expect(config.groups).not.toContain('unsafe');
    expect(configOf([], env).groups).toContain('unsafe');
  });

  test('TBB_ROOT stands between the file and the longer variable', () => {
    const [a, b] = [tempFolder(), tempFolder()];
    const args = ['--config', fileOf({ tbbRoot: 'x' })];
    expect(configOf(args, { TBB_ROOT: a }).tbbRoot).toBe(a);
    expect(configOf(args, { TBB_ROOT: a, TORBROWSER_MCP_TBB_ROOT: b }).tbbRoot).toBe(b);
  });

  test('a variable holds several paths or lines', () => {
    const [roots, bridges] = [
      [tempFolder(), tempFolder()],
      ['127.0.0.1:1', '127.0.0.1:2'],
    ];
    const env = { TORBROWSER_MCP_ALLOWED_ROOT: roots.join(delimiter), TORBROWSER_MCP_BRIDGE: bridges.join('\n') };
    expect(configOf([], env)).toMatchObject({ allowedRoots: roots, bridgeLines: bridges });
  });

  test('unknown names get the nearest right one', () => {
    expect(refusal(['--config', fileOf({ onion_onyl: true })])).toMatch(/"onion_onyl" in .*mean onionOnly\?/);
    expect(refusal([], { TORBROWSER_MCP_HEADLES: '1' })).toMatch(/mean TORBROWSER_MCP_HEADLESS\?/);
    expect(refusal([], { TORBROWSER_MCP_XYZZY: '1' })).toMatch(/is not a setting\.$/);
    expect(refusal([], { TORBROWSER_MCP_CAPS: 'pdf,visoin' })).toMatch(/^TORBROWSER_MCP_CAPS: .*mean vision\?/);
  });
});

describe('the config file', () => {
  const text = '{\r\n  // mine\r\n  "output-dir": "my ü//files", "onion_only": true, "torrc": null,\r\n}\r\n';

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('is read as %s, with any case of keys and paths that start at it', (_name, bytes) => {
    const file = fileOf(bytes);
    const outputDir = join(dirname(file), 'my ü', 'files');
    expect(configOf(['--config', file])).toMatchObject({ outputDir, onionOnly: true });
  });

  test.each(['C:\\Users\\me', 'C:\\tor\\new', 'D:\\', '\\\\server\\share'])('gives a remedy for "%s"', (path) => {
    expect(refusal(['--config', fileOf(`{\n"tbbRoot": "${path}"\n}`)])).toMatch(/^Line 2 .*Double each one/);
  });

  test('keeps escaped backslashes and quotes', () => {
    const torControlPassword = 'a\\t"b" //\\';
    expect(configOf(['--config', fileOf({ torControlPassword })])).toMatchObject({ torControlPassword });
  });

  test.each([
    ['{"blockedHosts": "a.test",\n"blocked-hosts": "b.test"}', /^Line 2 .*blockedHosts a second time/],
    ['{"slim": true\n"headless": true}', /^Line 2 .*comma/],
    ['{\n“slim”: true}', /^Line 2 .*straight double quotes/],
    ['{"torControlPassword": hunter2}', /^Line 1 (?!.*hunter2)/],
    ['{"version": 2}', /"version" 2/],
    ['{"call-timeout": "soon"}', /^"call-timeout" in .*whole number/],
    ['[]', /one JSON object/],
    ['', /one JSON object/],
  ])('refuses %j', (content, message) => {
    expect(refusal(['--config', fileOf(content)])).toMatch(message);
  });

  test('must exist', () => {
    expect(refusal(['--config', join(tempFolder(), 'none.json')])).toMatch(/none\.json does not exist/);
  });
});

test('every flag of the Python server is accepted', () => {
  const folder = writeTree(tempFolder(), { file: '' });
  const file = join(folder, 'file');
  const config = configOf([
    ...['--tbb-root', folder, '--output-dir', folder, '--geckodriver-path', file, '--tool-module', file],
    ...['--allowed-root', folder, '--allowed-root', dirname(folder), '--allow-unrestricted-file-access', '--unsafe'],
    ...['--caps', 'vision, pdf,highlight,tor-routing,http-over-tor,helper-extension,proxy-intercept,unsafe'],
    ...['--socks-port', '9250', '--control-port=9251', '--profile-mode', 'persistent', '--profile-path', folder],
    ...['--headless', '--log-level', 'warning', '--transport', 'stdio'],
  ]);
  expect(config).toMatchObject({ allowedRoots: [folder, dirname(folder)], toolModules: [file], controlPort: 9251 });
  expect(config.groups).toHaveLength(14);
});

test('docs/configuration.md names every setting', () => {
  const page = readFileSync('docs/configuration.md', 'utf8');
  expect(Object.keys(SETTINGS).filter((name) => !new RegExp(`\\| \`${flagOf(name)}[ \`]`).test(page))).toEqual([]);
});
