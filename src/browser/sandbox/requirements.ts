import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { ToolError } from '../../common/errors.js';
import { clip, collapseSpace } from '../../common/text.js';
import { systemCallFilter } from './system-calls.js';

export const ISOLATION = [
  ...['user', 'net', 'pid', 'ipc', 'uts', 'cgroup-try'].map((namespace) => `--unshare-${namespace}`),
  ...['--hostname', 'localhost', '--cap-drop', 'ALL', '--die-with-parent'],
  // As root without capabilities, Firefox could not create the namespaces of its own sandbox, so it gets another uid.
  ...['--uid', '1000', '--gid', '1000'],
];

/** Starts what the sandbox prints when its relay ends. The relay's own output follows, up to a NUL. */
export const RELAY_ENDED = 'The relay ended: ';

export interface Requirements {
  bubblewrap: string;
  filter: Buffer;
  /** The Node program that runs the relay inside the sandbox. */
  node: string;
}

/** Throws, with the remedy, unless this machine has what a sandbox is made of. */
export function findRequirements(): Requirements {
  const filter = process.platform === 'linux' ? systemCallFilter() : undefined;
  if (!filter) throw unavailable('it works only on Linux, on x64 and arm64. Use Whonix or another virtual machine');
  const bubblewrap = findProgram('bwrap');
  if (!bubblewrap) throw unavailable('there is no bwrap on PATH. Install the package bubblewrap');
  // Electron, as in Claude Desktop, cannot be started as plain Node.
  const node = process.versions.electron ? findProgram('node') : process.execPath;
  if (!node) throw unavailable('there is no node on PATH. Install Node.js 20.19 or later');
  return { bubblewrap, filter, node };
}

/** The error for a launch in which bubblewrap or the relay gave up, if the output says that one did. */
export function sandboxFailure(output: string): ToolError | undefined {
  const relaysLastWords = output.split(RELAY_ENDED)[1]?.split('\0')[0];
  if (relaysLastWords !== undefined) {
    return unavailable(
      `Node, which runs the relay inside, ended (${clip(collapseSpace(relaysLastWords), 400)}). Use a Node that needs no variable such as LD_LIBRARY_PATH, for example that of nodejs.org`,
    );
  }
  const complaint = /^bwrap: (?!execvp)(.*)/m.exec(output)?.[1];
  if (complaint === undefined) return undefined;
  return unavailable(
    `bubblewrap failed (${complaint}). It needs user namespaces: allow them with the sysctls user.max_user_namespaces and kernel.unprivileged_userns_clone, on Ubuntu with the AppArmor profile bwrap-userns-restrict, or in the settings of this container`,
  );
}

/** Whether bubblewrap works on this machine, found by running an empty command in it. */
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
    `Nothing was started, since --sandbox is set and ${causeAndRemedy}. Without --sandbox, the browser and the parsers of files run unconfined.`,
  );
}

function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? '/usr/bin').split(delimiter).filter(isAbsolute);
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  return found && realpathSync(found);
}
