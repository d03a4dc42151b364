import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder for one test file, and a way to save files in it. */
export function useScratch() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'tbm-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const save = (name: string, content: string | Buffer) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return { folder, save };
}
