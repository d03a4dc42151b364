import { ChromeUtils, type Prefs, Services, setPrefs } from './gecko.js';
import type * as Isolator from './lab-domain-isolator.script.js';
import type * as SecurityLevel from './lab-security-level.script.js';

export interface StartupOptions {
  defaultPrefs: Prefs;
  lockedPrefs: Prefs;
  moduleUrls: Record<'TorDomainIsolator' | 'SecurityLevelPrefs', string>;
  noscriptId: string;
}

const { env, prefs } = Services;

export function main({ defaultPrefs, lockedPrefs, moduleUrls, noscriptId }: StartupOptions): void {
  // Without this, a release build ignores the pref that turns Remote Settings off.
  env.set('MOZ_REMOTE_SETTINGS_DEVTOOLS', '1');
  for (const name of Object.keys(lockedPrefs)) if (prefs.prefIsLocked(name)) prefs.unlockPref(name);
  setPrefs(prefs.getDefaultBranch(''), { ...defaultPrefs, ...lockedPrefs });
  for (const name of Object.keys(lockedPrefs)) prefs.lockPref(name);

  Services.obs.addObserver(() => {
    if (takesProxyFromEnvironment()) setPrefs(prefs, proxyPrefs());
    (ChromeUtils.importESModule(moduleUrls.TorDomainIsolator) as typeof Isolator).TorDomainIsolator.init();
    (ChromeUtils.importESModule(moduleUrls.SecurityLevelPrefs) as typeof SecurityLevel).SecurityLevelPrefs.init(
      noscriptId,
    );
  }, 'profile-do-change');
}

/**
 * Tor Browser takes its proxy from the environment at once only with no tor provider. Otherwise it first needs a tor of
 * its own or a control connection. The stand-in has neither, so it acts as Tor Browser does when those fail.
 */
function takesProxyFromEnvironment(): boolean {
  const ownsTorRegardless = env.exists('TOR_SKIP_LAUNCH') && !parseInt(env.get('TOR_SKIP_LAUNCH'));
  return env.get('TOR_PROVIDER') === 'none' && !ownsTorRegardless;
}

function proxyPrefs(): Prefs {
  if (env.exists('TOR_TRANSPROXY')) return { 'network.proxy.type': 0, 'network.proxy.socks_remote_dns': false };
  const socketPath = env.get('TOR_SOCKS_IPC_PATH');
  const host = socketPath ? `file://${encodeURI(socketPath)}` : env.get('TOR_SOCKS_HOST');
  const port = socketPath ? 0 : parseInt(env.get('TOR_SOCKS_PORT'));
  return {
    'network.proxy.type': 1,
    'network.proxy.socks_remote_dns': true,
    ...(host && { 'network.proxy.socks': host }),
    ...(!Number.isNaN(port) && { 'network.proxy.socks_port': port }),
  };
}
