import { readFileSync } from 'node:fs';
import { descendantsOf } from '../harness/processes.js';

/** Pages that processes share count once in the sum of their proportional sizes. */
function proportionalKb(pid: number): number {
  try {
    return Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** The most megabytes that the browser below a server holds while `work` runs, together with the processes in `others`. */
export async function browserPeakMb(
  serverPid: number,
  work: () => Promise<unknown>,
  others: number[] = [],
): Promise<number> {
  let peakKb = 0;
  const sample = () => {
    const browser = descendantsOf(serverPid).filter(({ command }) => /^\S*firefox/.test(command));
    if (browser.length === 0) return;
    const pids = [...browser.map(({ pid }) => pid), ...others];
    peakKb = Math.max(
      peakKb,
      pids.reduce((sum, pid) => sum + proportionalKb(pid), 0),
    );
  };
  const sampling = setInterval(sample, 500);
  await work().finally(() => clearInterval(sampling));
  if (peakKb === 0) throw new Error('No browser was found below the server.');
  return (peakKb * 1024) / 1e6;
}

/** The most megabytes that a process has held since it started, by the kernel's count. */
export function ownPeakMb(pid: number): number {
  return (Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
}
