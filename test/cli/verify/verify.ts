import { vi } from 'vitest';
import { runVerify } from '../../../src/cli/verify/verify.js';

/** Runs the command in this process, which is quick enough to try every byte of a file. */
export async function verify(path: string, flags = {}) {
  let output = '';
  const write = vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((output += text)));
  try {
    return { status: await runVerify(path, flags), output };
  } finally {
    write.mockRestore();
  }
}
