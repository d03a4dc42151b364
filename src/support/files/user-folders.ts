import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

export interface UserFolders {
  /** For what can be fetched or built again. It has the Python server's name, so that server's geckodriver is found. */
  cache: string;
  /** Default place for tool output and downloads. */
  output: string;
  /** tor's guards and directory cache. */
  torState: string;
  /** Where the `install` command puts Tor Browser. */
  install: string;
}

export function userFolders(): UserFolders {
  const { data } = envPaths('torbrowser-mcp', { suffix: '' });
  const linuxState = join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'torbrowser-mcp');
  return {
    cache: join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tor-browser-mcp'),
    output: join(data, 'output'),
    torState: join(process.platform === 'linux' ? linuxState : data, 'tor'),
    install: join(data, 'tor-browser'),
  };
}

/** An absolute path from one as people give it: with `~`, surrounding quotes or stray spaces. */
export function resolveTypedPath(typed: string, base = process.cwd()): string {
  const bare = typed.trim().replace(/^(["'])(.*)\1$/, '$2');
  return resolve(base, /^~($|[\\/])/.test(bare) ? join(homedir(), bare.slice(1)) : bare);
}
