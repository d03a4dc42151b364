import { existsSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { LaunchPlan } from './plan.js';

/** Variables that could give the browser another way out, or make it log what it does. */
const NOT_INHERITED =
  /^(TOR_|TORBROWSER_MCP_|MOZ_|NSPR_LOG|FONTCONFIG_|SOCKS|SSLKEYLOGFILE$|SESSION_MANAGER$)|_PROXY$/i;

export function browserEnvironment(
  { bundle, socks }: LaunchPlan,
  launchFolder: string,
  inherited = usersEnvironment(),
): NodeJS.ProcessEnv {
  const [home, temp] = [join(launchFolder, 'home'), join(launchFolder, 'tmp')];
  for (const folder of [home, temp]) mkdirSync(folder, { mode: 0o700 });
  const fonts = join(bundle.resourcesDir, 'fonts');
  return {
    ...inherited,
    HOME: home,
    XDG_CONFIG_HOME: join(home, '.config'),
    XDG_CACHE_HOME: join(home, '.cache'),
    XDG_DATA_HOME: join(home, '.local', 'share'),
    XDG_STATE_HOME: join(home, '.local', 'state'),
    TMPDIR: temp,
    TEMP: temp,
    TMP: temp,
    GSETTINGS_BACKEND: 'memory',
    __GL_SHADER_DISK_CACHE: '0',
    MOZ_CRASHREPORTER_DISABLE: '1',
    ...(existsSync(join(fonts, 'fonts.conf')) && { FONTCONFIG_PATH: fonts, FONTCONFIG_FILE: 'fonts.conf' }),
    // The browser then starts no tor, skips its connect page and holds no control credentials. A pref could
    // say the same, but would stay in a persistent profile after a kill.
    TOR_PROVIDER: 'none',
    TOR_SKIP_LAUNCH: '1',
    ...('path' in socks
      ? { TOR_SOCKS_IPC_PATH: socks.path }
      : { TOR_SOCKS_HOST: socks.host, TOR_SOCKS_PORT: String(socks.port) }),
  };
}

function usersEnvironment(): NodeJS.ProcessEnv {
  return {
    // The X cookie is found through HOME, which is about to change.
    XAUTHORITY: join(homedir(), '.Xauthority'),
    // An MCP client passes an empty value for a variable that its config names but that is not set.
    ...Object.fromEntries(Object.entries(process.env).filter(([name, value]) => value && !NOT_INHERITED.test(name))),
  };
}
