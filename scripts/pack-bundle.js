import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { filesIn, loadedFiles } from './loaded-files.js';

/** Writes the MCP bundle of the present dist/, with what that loads of the installed packages. */
export async function packBundle(output) {
  const { name, dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const built = filesIn('dist').filter((file) => !file.startsWith('dist/types/'));
  const runInNode = built.filter((file) => /\.[cm]?js$/.test(file) && !file.startsWith('dist/scripts/'));
  const files = [
    'manifest.json',
    'package.json',
    'LICENSE',
    ...built,
    ...(await loadedFiles(runInNode, { ...dependencies, ...optionalDependencies })),
  ];
  const staging = mkdtempSync(join(tmpdir(), `${name}-mcpb-`));
  try {
    for (const file of files) cpSync(file, join(staging, file));
    // It validates the manifest first.
    execFileSync(process.execPath, ['node_modules/@anthropic-ai/mcpb/dist/cli/cli.js', 'pack', staging, output], {
      stdio: ['ignore', 'pipe', 'inherit'],
      maxBuffer: Infinity,
    });
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
