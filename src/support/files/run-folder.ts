import { lstatSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runAfterExit } from '../processes/after-exit.js';
import { holdPipe, isPipeHeld } from './owner-pipe.js';
import { mayBeInUse } from './unmarked-run.js';

const PREFIX = 'torbrowser-mcp-run-';
export const OWNER_IN_NAME = new RegExp(`^${PREFIX}(\\d+)-[A-Za-z0-9]{6}$`);
const OWNERS_PIPE = 'owner';
/**
 * Version 0.1.0 removes a run folder whose name holds a dead process id, and hides from its tools only folders named
 * that way. So the name holds 1, which is alive in every PID namespace. Windows has no owner's pipe, so there it holds
 * the real id.
 */
const PID_IN_NAME = process.platform === 'win32' ? process.pid : 1;

/** A private temporary folder that goes when this process does. */
export class RunFolder {
  readonly path: string;
  readonly #callOffCleanup: () => void;
  readonly #dropPipe: (() => void) | undefined;

  constructor() {
    removeDeadRuns();
    this.path = realpathSync(mkdtempSync(join(tmpdir(), `${PREFIX}${PID_IN_NAME}-`)));
    this.#dropPipe = holdPipe(join(this.path, OWNERS_PIPE));
    // The pause lets the children that write here be killed first.
    this.#callOffCleanup = runAfterExit('sleep 1; rm -rf -- "$1"', this.path);
  }

  remove(): void {
    removeFolder(this.path);
    this.#dropPipe?.();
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
    if (owner === undefined) continue;
    const path = join(tmpdir(), name);
    try {
      const entry = lstatSync(path);
      if (!entry.isDirectory() || entry.uid !== (process.getuid?.() ?? entry.uid)) continue;
      if (!(isPipeHeld(join(path, OWNERS_PIPE)) ?? mayBeInUse(path, Number(owner)))) removeFolder(path);
    } catch {
      // Another server is removing it at the same moment.
    }
  }
}
