import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The folder from which Claude Desktop reads its config, with a separator at the end. */
export function claudeDesktopFolder(platform: NodeJS.Platform): string {
  if (platform === 'darwin') return '~/Library/Application Support/Claude/';
  if (platform !== 'win32') return '~/.config/Claude/';
  // Windows gives an MSIX app a private copy of %APPDATA%, and the app reads that one.
  const packages = join(process.env.LOCALAPPDATA ?? '', 'Packages');
  const inner = ['LocalCache', 'Roaming', 'Claude'];
  const msix = (existsSync(packages) ? readdirSync(packages) : []).find(
    (name) => name.startsWith('Claude_') && existsSync(join(packages, name, ...inner)),
  );
  return (msix ? ['%LOCALAPPDATA%', 'Packages', msix, ...inner, ''] : ['%APPDATA%', 'Claude', '']).join('\\');
}
