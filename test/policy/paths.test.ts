import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { refuseUnportableName } from '../../src/policy/path-names.js';
import { PathPolicy } from '../../src/policy/paths.js';
import { Redactor } from '../../src/policy/redactor.js';
import { OutputFiles } from '../../src/session/output-files.js';

const top = realpathSync.native(mkdtempSync(join(tmpdir(), 'paths-')));
const [output, root, outside] = ['out', 'root', 'out-side'].map((name) => join(top, name));
for (const folder of [output, root, outside]) mkdirSync(folder);
for (const file of [join(root, 'a.txt'), join(root, 'secrets.env'), join(outside, 'b.txt')]) writeFileSync(file, 'x');
symlinkSync(outside, join(output, 'folder-link'), 'junction');
symlinkSync(join(outside, 'new'), join(output, 'dangling'), 'junction');
afterAll(() => rmSync(top, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

const policy = (unrestricted = false) =>
  new PathPolicy({
    outputDir: output,
    allowedRoots: [root],
    unrestricted,
    privatePaths: () => [join(root, 'secrets.env')],
    clientRoots: async () => [],
  });
const refused = expect.objectContaining({ code: 'path_not_allowed' });

describe('writing', () => {
  it.each([
    '../x',
    join(outside, 'x'),
    join(root, 'x'),
    'folder-link/x',
    'dangling',
    'C:\\x',
    'C:x',
    '..\\x',
    'NUL',
    'sub/con.txt',
    '\\\\host\\share\\x',
    '//host/share/x',
    'a\0b',
    '',
    '.',
  ])('to %j is refused, and nothing is written', async (name) => {
    await expect(new OutputFiles(policy(), new Redactor()).writeText(name, 'x')).rejects.toEqual(refused);
    expect([readdirSync(top).length, readdirSync(outside), readdirSync(root).length]).toEqual([3, ['b.txt'], 2]);
  });

  it('stays under the output folder', () => {
    expect(policy().resolveOutput('sub/../a/ü b..txt')).toBe(join(output, 'a', 'ü b..txt'));
    expect(policy(true).resolveOutput('../x')).toBe(join(top, 'x'));
  });

  it('takes a full drive path on Windows alone', () => {
    expect(() => refuseUnportableName('C:\\out\\x.txt', 'win32')).not.toThrow();
    for (const name of ['C:x', 'x.txt:stream', 'C:\\out\\NUL'])
      expect(() => refuseUnportableName(name, 'win32')).toThrow(refused);
  });
});

describe('reading', () => {
  it('is allowed in the roots, and not through a link out of them', async () => {
    expect(await policy().resolveInput(join(root, 'a.txt'))).toBe(join(root, 'a.txt'));
    await expect(policy().resolveInput('folder-link/b.txt')).rejects.toEqual(refused);
    await expect(policy().resolveFileUrl(new URL('file://host/share/x'))).rejects.toEqual(refused);
  });

  it('never covers private files', async () => {
    await expect(policy(true).resolveInput(join(root, 'secrets.env'))).rejects.toEqual(refused);
    await expect(policy(true).resolveInput(join(top, 'torbrowser-mcp-run-1-abcdef', 'x'))).rejects.toEqual(refused);
  });

  it('covers the working folder, unless that is the home or a root', async () => {
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(outside);
    expect(await policy().resolveInput('b.txt')).toBe(join(outside, 'b.txt'));
    for (const folder of [homedir(), parse(top).root]) {
      cwd.mockReturnValue(folder);
      await expect(policy().resolveInput(join(folder, 'anything'))).rejects.toEqual(refused);
    }
  });
});
