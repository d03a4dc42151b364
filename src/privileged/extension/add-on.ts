import { importModule, instance, service } from '../gecko/gecko.js';
import { ADDON_ID } from '../../common/extension/protocol.js';
import { type Channel, isFromExtension } from './channel.js';

/** Our proxy filter runs after Tor Browser's own, which would replace any earlier answer with its SOCKS proxy. */
const FILTER_POSITION = 1000;
const UUIDS_PREF = 'extensions.webextensions.uuids';

interface ProxyFilter {
  applyFilter(channel: Channel, proxy: unknown, callback: { onProxyFilterResult(proxy: unknown): void }): void;
}

interface Permissions {
  get: (id: string) => Promise<object>;
}

declare const Services: {
  prefs: { getStringPref(name: string, fallback: string): string; setStringPref(name: string, value: string): void };
};

/** The one exception to "everything through tor": our extension's own page, to the bridge's own port. */
export function openDirectRoute(bridgeOrigin: string): void {
  const proxies = service('@mozilla.org/network/protocol-proxy-service;1', 'nsIProtocolProxyService') as {
    registerChannelFilter(filter: ProxyFilter, position: number): void;
  };
  const applyFilter: ProxyFilter['applyFilter'] = (channel, proxy, callback) => {
    callback.onProxyFilterResult(channel.URI.prePath === bridgeOrigin && isFromExtension(channel) ? null : proxy);
  };
  proxies.registerChannelFilter({ applyFilter }, FILTER_POSITION);
}

export async function installAddOn(path: string): Promise<void> {
  const { AddonManager } = importModule('resource://gre/modules/AddonManager.sys.mjs') as {
    AddonManager: { installTemporaryAddon(file: unknown): Promise<unknown> };
  };
  const file = instance('@mozilla.org/file/local;1', 'nsIFile') as { initWithPath(path: string): void };
  file.initWithPath(path);
  allowPrivateBrowsing();
  await AddonManager.installTemporaryAddon(file);
  await eraseRecords();
}

// Allows the add-on in private windows, in memory only. The usual way writes to the profile, where a crash leaves it.
function allowPrivateBrowsing(): void {
  const { ExtensionPermissions } = importModule('resource://gre/modules/ExtensionPermissions.sys.mjs') as {
    ExtensionPermissions: Permissions;
  };
  const stored = ExtensionPermissions.get.bind(ExtensionPermissions);
  const granted = { permissions: ['internal:privateBrowsingAllowed'], origins: [], data_collection: [] };
  ExtensionPermissions.get = (id) => (id === ADDON_ID ? Promise.resolve(granted) : stored(id));
}

/** Firefox notes even a temporary add-on in the profile. The running extension needs none of that. */
async function eraseRecords(): Promise<void> {
  const { ExtensionParent } = importModule('resource://gre/modules/ExtensionParent.sys.mjs') as {
    ExtensionParent: { StartupCache: { clearAddonData(id: string): Promise<unknown> } };
  };
  const uuids = Object.entries(JSON.parse(Services.prefs.getStringPref(UUIDS_PREF, '{}')) as object);
  Services.prefs.setStringPref(UUIDS_PREF, JSON.stringify(Object.fromEntries(uuids.filter(([id]) => id !== ADDON_ID))));
  await ExtensionParent.StartupCache.clearAddonData(ADDON_ID);
}
