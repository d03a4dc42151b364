// Scores the main-content reader on a copy of WCXB. Vitest takes no arguments for a test, so the folder goes by variable.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [given] = process.argv.slice(2);
const folder = given && resolve(process.env.INIT_CWD ?? '.', given);
const split =
  folder &&
  [folder, join(folder, 'dev')].find((each) => ['ground-truth', 'html'].every((part) => existsSync(join(each, part))));
if (!split) {
  console.error(
    folder ? `${folder} has neither dev/ nor the folders ground-truth/ and html/.` : 'No folder was named.',
  );
  console.error('Usage: npm run bench:content -- DIR, where DIR is a copy of WCXB or one of its splits.');
  process.exit(2);
}

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/bench/content/vitest.config.js'];
const { status } = spawnSync(process.execPath, vitest, {
  stdio: 'inherit',
  env: { ...process.env, WCXB_SPLIT: split },
});
process.exit(status ?? 1);
