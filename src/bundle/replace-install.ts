import { existsSync, mkdirSync, readdirSync, readlinkSync, realpathSync, renameSync } from 'node:fs';
import { cp, lstat } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { runAfterExit } from '../support/processes/after-exit.js';
import { ToolError } from '../common/errors.js';
import { lockFolder } from '../support/files/folder-lock.js';
import { removeFolder } from '../support/files/run-folder.js';

/** The profile, tor's state and settings, and where the browser saves files, its home being `Browser/`. */
const USERS_FOLDERS = ['Browser/TorBrowser/Data', 'Browser/Downloads', 'Browser/Desktop', 'Browser/Documents'];
/** Tor Browser 15 keeps these among the user's data, but they belong to the release. */
const RELEASE_FILES = /^Browser\/TorBrowser\/Data\/Tor\/(torrc-defaults|geoip6?)$/;

/**
 * Has `fill` make a new install in an empty folder and give its root, then swaps that in with the user's data.
 * The old install is only read until the swap.
 */
export async function replaceInstall<Made extends { root: string }>(
  root: string,
  fill: (draft: string) => Promise<Made>,
): Promise<Made> {
  const [draft, retired] = [`${root}.new`, `${root}.old`];
  mkdirSync(dirname(root), { recursive: true });
  const lock = lockFolder(dirname(root));
  if ('heldBy' in lock) throw new ToolError('install_busy', `Another install is running, as process ${lock.heldBy}.`);
  const callOffCleanup = runAfterExit('rm -rf -- "$1"', draft);
  try {
    // An earlier run was cut off between the two renames.
    if (!existsSync(root) && existsSync(retired)) renameSync(retired, root);
    for (const folder of [draft, retired]) removeFolder(folder);
    mkdirSync(draft);
    const made = await fill(draft);
    if (existsSync(root)) {
      refuseIfRunning(root);
      await copyUsersFolders(root, made.root);
      renameSync(root, retired);
    }
    renameSync(made.root, root);
    removeFolder(retired);
    return made;
  } finally {
    removeFolder(draft);
    callOffCleanup();
    lock.release();
  }
}

/** A profile that is copied while in use can be corrupt. */
export function refuseIfRunning(root: string): void {
  if (!existsSync(root)) return;
  const inside = `${realpathSync(root)}/`;
  const pid = readdirSync('/proc').find((name) => programOf(name)?.startsWith(inside));
  if (pid === undefined) return;
  throw new ToolError(
    'install_busy',
    `The Tor Browser in ${root} is running, as process ${pid}. Close it, or the MCP client that uses it, and try again.`,
  );
}

function programOf(pid: string): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/exe`);
  } catch {
    // The process is another user's or has just ended, or this entry of /proc is no process.
    return undefined;
  }
}

async function copyUsersFolders(from: string, to: string): Promise<void> {
  const filter = async (path: string): Promise<boolean> => {
    const entry = await lstat(path);
    return !entry.isSocket() && !entry.isFIFO() && !RELEASE_FILES.test(relative(from, path));
  };
  for (const folder of USERS_FOLDERS.filter((name) => existsSync(join(from, name)))) {
    const [source, target] = [join(from, folder), join(to, folder)];
    if ((await lstat(source)).isSymbolicLink() && existsSync(target)) {
      throw new ToolError('install_failed', `${source} is a link, which an update cannot keep. Put the folder there.`);
    }
    await cp(source, target, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true, filter });
  }
}
