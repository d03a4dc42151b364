import { execFile } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { ToolError } from '../../common/errors.js';
import { systemCallFilter } from './system-calls.js';

export const ISOLATION = [
  ...['user', 'net', 'pid', 'ipc', 'uts', 'cgroup-try'].map((namespace) => `--unshare-${namespace}`),
  ...['--hostname', 'localhost', '--cap-drop', 'ALL', '--die-with-parent'],
  // As a root with no capabilities, Firefox could not make the namespaces of its own sandbox.
  ...['--uid', '1000', '--gid', '1000'],
];

export interface Requirements {
  bubblewrap: string;
  filter: Buffer;
  /** It runs the relay inside. */
  node: string;
  nodeLibraries: string[];
}

/** Throws, with the remedy, unless this machine has what a sandbox is made of. */
export function findRequirements(): Requirements {
  const filter = process.platform === 'linux' ? systemCallFilter() : undefined;
  if (!filter) throw unavailable('it works only on Linux, on x64 and arm64. Use Whonix or another virtual machine');
  const bubblewrap = findProgram('bwrap');
  if (!bubblewrap) throw unavailable('there is no bwrap on PATH. Install the package bubblewrap');
  // Electron, as in Claude Desktop, cannot be started as plain Node.
  if (!process.versions.electron) return { bubblewrap, filter, node: process.execPath, nodeLibraries: ownLibraries() };
  const node = findProgram('node');
  if (!node) throw unavailable('there is no node on PATH. Install Node.js 20.19 or later');
  return { bubblewrap, filter, node, nodeLibraries: [] };
}

/** The error for a launch in which bubblewrap itself gave up, if its output says that it did. */
export function bubblewrapFailure(output: string): ToolError | undefined {
  const complaint = /^bwrap: (?!execvp)(.*)/m.exec(output)?.[1];
  if (complaint === undefined) return undefined;
  return unavailable(
    `bubblewrap failed (${complaint}). It needs user namespaces: allow them with the sysctls user.max_user_namespaces and kernel.unprivileged_userns_clone, on Ubuntu with the AppArmor profile bwrap-userns-restrict, or in the settings of this container`,
  );
}

/** Tries it out, with no browser. */
export async function canSandbox(): Promise<boolean> {
  try {
    const view = ['--ro-bind', '/', '/', '--proc', '/proc', '--dev', '/dev'];
    await promisify(execFile)(findRequirements().bubblewrap, [...ISOLATION, ...view, '/bin/sh', '-c', ':']);
    return true;
  } catch {
    return false;
  }
}

export function unavailable(causeAndRemedy: string): ToolError {
  return new ToolError(
    'sandbox_unavailable',
    `The browser was not started, since --sandbox is set and ${causeAndRemedy}. Without --sandbox it runs unconfined.`,
  );
}

function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? '/usr/bin').split(delimiter).filter(isAbsolute);
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  return found && realpathSync(found);
}

/** A Node from conda or Homebrew keeps its libraries outside the system's folders. */
function ownLibraries(): string[] {
  const mapped = readFileSync('/proc/self/maps', 'utf8').match(/\/.*\.so(\.\d+)*$/gm) ?? [];
  return [...new Set(mapped.map(dirname))];
}
