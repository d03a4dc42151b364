import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { cliPath } from '../../src/support/files/package-files.js';
import { examplesIn } from '../docs/manual.js';
import { tempFolder } from '../harness/temp-folder.js';

/** Each lab has its own onion address and PGP key. */
const withoutChance = (line: string) =>
  line
    .replace(/[a-z2-7]{56}\.onion|[a-z2-7]+…[a-z2-7]*\.onion/g, 'ONION')
    .replace(/\b[\dA-F]{40}\b|\b[\dA-F]+…[\dA-F]+\b/g, 'FINGERPRINT');

/** In the README, `…` stands for what was cut from a line. */
const patternOf = (line: string) =>
  new RegExp(`^${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*')}$`);

it('prints the excerpts of the README and the recipes, and leaves no file behind', async () => {
  const temp = tempFolder();
  const env = { ...process.env, TMPDIR: temp };
  const { stdout } = await promisify(execFile)(process.execPath, [cliPath, 'demo', '--headless'], { env });
  for (const page of ['README.md', 'docs/recipes.md']) {
    let printed = stdout.split('\n').map(withoutChance);
    const [excerpt] = examplesIn(page);
    for (const line of excerpt.filter((each) => each !== '' && each !== '…').map(withoutChance)) {
      const at = printed.findIndex((each) => patternOf(line).test(each));
      expect(at, `${page} has\n${line}\nbut the demo goes on with\n${printed.join('\n')}`).not.toBe(-1);
      printed = printed.slice(at + 1);
    }
  }
  expect(readdirSync(temp)).toEqual([]);
}, 240_000);
