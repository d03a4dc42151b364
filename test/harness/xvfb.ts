import { OwnedProcess } from '../../src/support/processes/owned-process.js';
import { until } from '../../src/support/wait.js';
import { ensureAptPackages } from './lab.js';

/** A virtual screen on a free display number. */
export async function startXvfb(args: string[] = []) {
  await ensureAptPackages(['xvfb']);
  const xvfb = new OwnedProcess('Xvfb', [
    '-displayfd',
    '1',
    '-screen',
    '0',
    '1600x1200x24',
    '-nolisten',
    'tcp',
    ...args,
  ]);
  const number = await until(() => /^(\d+)\n/m.exec(xvfb.output)?.[1], AbortSignal.timeout(30_000));
  return { display: `:${number}`, stop: () => xvfb.stop(2000) };
}
