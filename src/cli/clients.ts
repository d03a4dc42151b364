const SERVER_KEY = 'tor-browser';

export interface Launch {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

interface Client {
  /** What to do with the entry. */
  advice: (platform: NodeJS.Platform) => string;
  entry: (launch: Launch, platform: NodeJS.Platform) => string;
}

const DESKTOP_FOLDERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: '~/Library/Application Support/Claude/',
  win32: '%APPDATA%\\Claude\\',
};

export const CLIENTS: ReadonlyMap<string, Client> = new Map<string, Client>([
  [
    'claude-desktop',
    {
      advice: (platform) =>
        `Merge this into ${DESKTOP_FOLDERS[platform] ?? '~/.config/Claude/'}claude_desktop_config.json, then restart Claude Desktop:`,
      entry: (launch) => jsonEntry('mcpServers', launch),
    },
  ],
  [
    'claude-code',
    {
      advice: (platform) => (platform === 'win32' ? 'Run this in PowerShell:' : 'Run this:'),
      entry: claudeCodeCommand,
    },
  ],
  [
    'cursor',
    {
      advice: () => 'Merge this into .cursor/mcp.json in your home folder or in a project:',
      entry: (launch) => jsonEntry('mcpServers', launch),
    },
  ],
  [
    'vscode',
    {
      advice: () => 'Merge this into .vscode/mcp.json, or into the file that "MCP: Open User Configuration" opens:',
      entry: (launch) => jsonEntry('servers', { type: 'stdio', ...launch }),
    },
  ],
]);

function jsonEntry(section: string, server: object): string {
  return JSON.stringify({ [section]: { [SERVER_KEY]: server } }, undefined, 2);
}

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
