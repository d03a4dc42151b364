import { claudeDesktopFolder } from './desktop-folder.js';

const SERVER_KEY = 'tor-browser';

export interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
  /** The desktop's variables. They can change at each login, so an entry refers to them where its client lets it. */
  display?: Record<string, string>;
}

interface Client {
  /** What to do with the entry. */
  advice: (platform: NodeJS.Platform) => string;
  entry: (launch: Launch, platform: NodeJS.Platform) => string;
  /** Text that the client would replace as a variable. */
  expands?: RegExp;
}

const envReference = (name: string): string => `\${env:${name}}`;

export const CLIENTS: ReadonlyMap<string, Client> = new Map<string, Client>([
  [
    'claude-desktop',
    {
      advice: (platform) =>
        `Merge this into ${claudeDesktopFolder(platform)}claude_desktop_config.json, then restart Claude Desktop:`,
      entry: (launch) => jsonEntry('mcpServers', withDisplay(launch)),
    },
  ],
  [
    'claude-code',
    {
      advice: (platform) => (platform === 'win32' ? 'Run this in PowerShell:' : 'Run this:'),
      entry: claudeCodeCommand,
      expands: /\$\{/,
    },
  ],
  ['codex', { advice: () => 'Add this to .codex/config.toml in your home folder:', entry: codexTable }],
  [
    'cursor',
    {
      advice: () => 'Merge this into .cursor/mcp.json in your home folder or in a project:',
      entry: (launch) => jsonEntry('mcpServers', withDisplay(launch, envReference)),
      expands: /\$\{/,
    },
  ],
  [
    'gemini',
    {
      advice: () => 'Merge this into .gemini/settings.json in your home folder or in a project:',
      entry: (launch) =>
        jsonEntry(
          'mcpServers',
          withDisplay(launch, (name) => `\${${name}:-}`),
        ),
      expands: /\$[\w{]/,
    },
  ],
  [
    'vscode',
    {
      advice: () => 'Merge this into .vscode/mcp.json, or into the file that "MCP: Open User Configuration" opens:',
      entry: (launch) => jsonEntry('servers', { type: 'stdio', ...withDisplay(launch, envReference) }),
      expands: /\$\{/,
    },
  ],
]);

function withDisplay({ display = {}, ...launch }: Launch, reference?: (name: string) => string): Launch {
  const variables = Object.entries(display).map(([name, value]) => [name, reference?.(name) ?? value] as const);
  return variables.length === 0 ? launch : { ...launch, env: { ...Object.fromEntries(variables), ...launch.env } };
}

function codexTable({ command, args, env = {}, display = {} }: Launch): string {
  // A JSON string is a TOML string, but for the delete character.
  const quote = (text: string): string => JSON.stringify(text).replaceAll('\x7f', '\\u007f');
  const list = (texts: string[]): string => `[${texts.map(quote).join(', ')}]`;
  const passedOn = Object.keys(display);
  const variables = Object.entries(env).map(([name, value]) => `${name} = ${quote(value)}`);
  return [
    `[mcp_servers.${SERVER_KEY}]`,
    `command = ${quote(command)}`,
    `args = ${list(args)}`,
    ...(passedOn.length > 0 ? [`env_vars = ${list(passedOn)}`] : []),
    ...(variables.length > 0 ? [`env = { ${variables.join(', ')} }`] : []),
  ].join('\n');
}

function jsonEntry(section: string, server: object): string {
  return JSON.stringify({ [section]: { [SERVER_KEY]: server } }, undefined, 2);
}

/** Claude Code passes on its own environment, display and all. */
function claudeCodeCommand({ command, args, env = {} }: Launch, platform: NodeJS.Platform): string {
  const variables = Object.entries(env).flatMap(([name, value]) => ['--env', `${name}=${value}`]);
  const words = ['claude', 'mcp', 'add', SERVER_KEY, '--scope', 'user', ...variables, '--', command, ...args];
  return words.map(platform === 'win32' ? forPowerShell : forPosixShell).join(' ');
}

function forPosixShell(word: string): string {
  return /^[\w/.,:@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** PowerShell takes a bare `--` for itself, and ends a string at a curly quote too. */
function forPowerShell(word: string): string {
  return /^(--)?[a-z][a-z-]*$/.test(word) ? word : `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}
