import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, it } from 'vitest';
import { judgeSilence, SILENCE_LIMITS } from '../../src/support/processes/silence.js';

const NEVER = new Promise(() => undefined);
const ASLEEP = 'setInterval(() => {}, 1e6)';

async function judge(
  { onTestFinished, signal },
  script: string,
  limits: object,
  answer: (child) => unknown = () => NEVER,
) {
  const child = spawn(process.execPath, ['-e', `require('fs').writeSync(1, 'up'); ${script}`]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return judgeSilence(child.pid, Promise.resolve(answer(child)), { ...SILENCE_LIMITS, ...limits }, signal);
}

describe.skipIf(process.platform === 'win32').concurrent('a silent process', () => {
  it('is frozen when it stays suspended', async (test) => {
    const suspend = (child) => child.kill('SIGSTOP') && NEVER;
    test.expect(await judge(test, ASLEEP, { suspended: 1, idle: Infinity }, suspend)).toBe('froze');
  });

  it('is frozen when it does nothing', async (test) => {
    test.expect(await judge(test, ASLEEP, { idle: 1 })).toBe('froze');
  });

  it('is stuck when it computes past the limit, and is never taken for idle', async (test) => {
    test.expect(await judge(test, 'for (;;);', { computing: 1, idle: 0.5 })).toBe('computed for 1 s without a pause');
  });

  it('is only slow when it gets little of the processor', async (test) => {
    const starved = 'setInterval(() => { for (const end = Date.now() + 10; Date.now() < end; ); }, 100)';
    test.expect(await judge(test, starved, { computing: 1 }, () => delay(3000))).toBeUndefined();
  });
});
