import { execFileSync } from 'node:child_process';
import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { lockFolder } from '../../src/support/files/folder-lock.js';
import { RunFolder } from '../../src/support/files/run-folder.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';

describe.skipIf(process.platform === 'win32')('a process id that has been given out again', () => {
  const leavePipe = (path: string) => execFileSync('mkfifo', [path]);

  test("does not keep a dead holder's lock", () => {
    const folder = writeTree(tempFolder(), { 'torbrowser-mcp.lock': String(process.ppid) });
    expect(lockFolder(folder), 'version 0.1.0 has no pipe').toEqual({ heldBy: process.ppid });
    leavePipe(join(folder, `torbrowser-mcp.lock.${process.ppid}.00`));
    const lock: any = lockFolder(folder);
    expect(lockFolder(folder)).toEqual({ heldBy: process.pid });
    lock.release();
    expect(readdirSync(folder)).toEqual([]);
  });

  test('is not trusted at once where holds may be brief, since those have no pipe', () => {
    const folder = writeTree(tempFolder(), { 'torbrowser-mcp.lock': String(process.pid) });
    const holds = { isBrief: true, longestMs: 60_000 };
    expect(lockFolder(folder, holds)).toEqual({ heldBy: process.pid });
    utimesSync(join(folder, 'torbrowser-mcp.lock'), 0, 0);
    const lock: any = lockFolder(folder, holds);
    expect(readdirSync(folder)).toEqual(['torbrowser-mcp.lock']);
    lock.release();
  });

  test("does not keep a dead run's folder", () => {
    const temp = writeTree(tempFolder(), { 'torbrowser-mcp-run-1-abcdef/tor/torrc': '' });
    leavePipe(join(temp, 'torbrowser-mcp-run-1-abcdef', 'owner'));
    vi.stubEnv('TMPDIR', temp);
    onTestFinished(() => void vi.unstubAllEnvs());
    const first = new RunFolder();
    writeFileSync(join(first.path, 'file'), '');
    new RunFolder().remove();
    expect(readdirSync(temp).map((name) => join(temp, name))).toEqual([first.path]);
    first.remove();
  });
});
