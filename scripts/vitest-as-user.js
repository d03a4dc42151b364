// Runs vitest as a user who is not root. Root, as in a container, hands a copy of the project to "nobody" for it.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const NOBODY = 65534;
const PROJECT = ['src', 'test', 'dist', 'node_modules', 'package.json', 'vitest.config.js', 'tsconfig.base.json'];
/** What earlier runs have fetched or built. */
const CACHED = ['geckodriver', 'lab/packages/tor', 'lab/packages/obfs4proxy'];

function vitest(node, options) {
  const args = ['node_modules/vitest/vitest.mjs', ...process.argv.slice(2)];
  const { status, error } = spawnSync(node, args, { stdio: 'inherit', ...options });
  if (error) throw error;
  return status ?? 1;
}

function copy(from, to) {
  mkdirSync(dirname(to), { recursive: true });
  execFileSync('cp', ['-a', '--reflink=auto', realpathSync(from), to]);
}

function vitestAsNobody() {
  const home = mkdtempSync(join(tmpdir(), 'tbm-user-'));
  try {
    const [project, node] = [join(home, 'project'), join(home, 'bin', 'node')];
    const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tor-browser-mcp');
    for (const name of PROJECT) copy(name, join(project, name));
    for (const name of CACHED.filter((each) => existsSync(join(cache, each))))
      copy(join(cache, name), join(home, '.cache', 'tor-browser-mcp', name));
    copy(process.execPath, node);
    execFileSync('chown', ['-hR', `${NOBODY}:${NOBODY}`, home]);
    const { CI, NO_COLOR, LAB_FIREFOX } = process.env;
    const env = { CI, NO_COLOR, LAB_FIREFOX, HOME: home, PATH: `${dirname(node)}:/usr/local/bin:/usr/bin:/bin` };
    return vitest(node, { cwd: project, uid: NOBODY, gid: NOBODY, env });
  } finally {
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

process.exitCode = process.getuid?.() === 0 ? vitestAsNobody() : vitest(process.execPath);
