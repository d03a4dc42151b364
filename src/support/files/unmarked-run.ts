import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { basename } from 'node:path';
import { isProcessAlive } from '../processes/process-alive.js';

/** Linux gives this fixed inode number to the root PID namespace, from which every process can be seen. */
const OUTERMOST_NAMESPACE = 'pid:[4026531836]';

/** Judges a run folder that has no pipe, as on Windows or from version 0.1.0. In doubt it counts as in use. */
export function mayBeInUse(folder: string, ownerPid: number): boolean {
  if (isProcessAlive(ownerPid)) return true;
  if (process.platform !== 'linux') return false;
  // The owner may live in another PID namespace. Its tor and its browser then have the folder on their command lines.
  const hasRunSomething = readdirSync(folder).some((name) => /^(tor$|browser-)/.test(name));
  const predatesBoot = statSync(folder).mtimeMs < Date.now() - uptime() * 1000;
  if (!hasRunSomething || predatesBoot) return false;
  if (readlinkSync('/proc/self/ns/pid') !== OUTERMOST_NAMESPACE) return true;
  return readdirSync('/proc').some((pid) => commandLineOf(pid).includes(basename(folder)));
}

function commandLineOf(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8');
  } catch {
    // The process has just ended, or this entry of /proc is no process.
    return '';
  }
}
