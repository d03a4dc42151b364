import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';

export interface ProcessActivity {
  /** `working` includes waiting for a processor or a disk. */
  state: 'working' | 'asleep' | 'suspended';
  cpuMs: number;
}

/** What the system says that a process is doing. Undefined where it cannot be asked, as on Windows. */
export async function processActivity(pid: number): Promise<ProcessActivity | undefined> {
  if (process.platform === 'win32') return undefined;
  return (process.platform === 'linux' ? fromProc(pid) : fromPs(pid)).catch(() => undefined);
}

async function fromProc(pid: number): Promise<ProcessActivity> {
  // The process name in brackets may hold any character. The user and system times are in hundredths of a second.
  const fields = (await readFile(`/proc/${pid}/stat`, 'utf8')).replace(/^.*\) /s, '').split(' ');
  return { state: stateOf(fields[0]), cpuMs: (Number(fields[11]) + Number(fields[12])) * 10 };
}

async function fromPs(pid: number): Promise<ProcessActivity> {
  const { stdout } = await promisify(execFile)('/bin/ps', ['-o', 'state=', '-o', 'time=', '-p', String(pid)]);
  // The output looks like "R+  12:03.45".
  const [state, time = ''] = stdout.trim().split(/\s+/);
  return { state: stateOf(state), cpuMs: time.split(':').reduce((sum, part) => sum * 60 + parseFloat(part), 0) * 1000 };
}

function stateOf(letters = ''): ProcessActivity['state'] {
  if (/^[RDU]/.test(letters)) return 'working';
  return /^T/i.test(letters) ? 'suspended' : 'asleep';
}
