import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { removeFolder } from '../../src/support/files/run-folder.js';

/** A folder that goes when the running test ends. */
export function tempFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tbm ü-')));
  onTestFinished(() => removeFolder(folder));
  return folder;
}

/** Makes an empty folder this process's home for the running test. */
export function tempHome(): string {
  const home = tempFolder();
  for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, home);
  // env-paths reads the home folder once, when it is imported.
  vi.stubEnv('XDG_DATA_HOME', join(home, '.local', 'share'));
  vi.stubEnv('XDG_CACHE_HOME', join(home, '.cache'));
  onTestFinished(() => void vi.unstubAllEnvs());
  return home;
}

export function writeTree(root: string, files: Record<string, string | Uint8Array>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}
