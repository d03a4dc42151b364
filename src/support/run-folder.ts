import { lstatSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runAfterExit } from './after-exit.js';
import { isProcessAlive } from './process-alive.js';

const PREFIX = 'torbrowser-mcp-run-';
export const OWNER_IN_NAME = new RegExp(`^${PREFIX}(\\d+)-[A-Za-z0-9]{6}$`);

/** A private temporary folder that goes when this process does. Its name holds the owner's pid. */
export class RunFolder {
  readonly path: string;
  readonly #callOffCleanup: () => void;

  constructor() {
    removeDeadRuns();
    this.path = realpathSync(mkdtempSync(join(tmpdir(), `${PREFIX}${process.pid}-`)));
    // The pause lets the children that write here be killed first.
    this.#callOffCleanup = runAfterExit('sleep 1; rm -rf -- "$1"', this.path);
  }

  remove(): void {
    removeFolder(this.path);
    this.#callOffCleanup();
  }
}

/** Whether a file or folder name is that of any server's run folder. */
export function isRunFolderName(name: string): boolean {
  return OWNER_IN_NAME.test(name);
}

export function removeFolder(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 5 });
}

function removeDeadRuns(): void {
  for (const name of readdirSync(tmpdir())) {
    const owner = OWNER_IN_NAME.exec(name)?.[1];
    if (owner === undefined || isProcessAlive(Number(owner))) continue;
    const path = join(tmpdir(), name);
    try {
      const entry = lstatSync(path);
      if (entry.isDirectory() && entry.uid === (process.getuid?.() ?? entry.uid)) removeFolder(path);
    } catch {
      // Another server is removing it at the same moment.
    }
  }
}
