import { pathToFileURL } from 'node:url';
import type { SocksEndpoint } from '../../tor/socks.js';
import type { LaunchPlan, Prefs } from './plan.js';

/** None of these prefs may be visible to a page. The bundle's own hardening is neither set nor unset. */
const UNATTENDED_PREFS: Prefs = {
  // Firefox's own automation prefs turn off the pop-up blocker and more, which pages can see.
  'remote.prefs.recommended': false,
  'marionette.port': 0,
  // Lets the page take focus and keys while the user works in another window.
  'focusmanager.testmode': true,

  // An update would rewrite the user's install.
  'app.update.disabledForTesting': true,
  'extensions.update.enabled': false,
  'extensions.systemAddon.update.enabled': false,

  'browser.startup.page': 0,
  'browser.startup.homepage_override.mstone': 'ignore',
  'browser.shell.checkDefaultBrowser': false,
  'browser.sessionstore.resume_from_crash': false,
  'toolkit.startup.max_resumed_crashes': -1,
  'browser.tabs.closeWindowWithLastTab': false,
  'browser.tabs.unloadOnLowMemory': false,
  'browser.warnOnQuit': false,

  // These prefs suppress prompts that WebDriver cannot answer.
  'privacy.spoof_english': 2,
  'intl.language_notification.shown': true,
  'privacy.prioritizeonions.showNotification': false,
  // A dialog that soon follows another would get a checkbox, and WebDriver does not report that kind.
  'dom.successive_dialog_time_limit': 0,
  'browser.download.useDownloadDir': true,
  'browser.download.folderList': 2,
  'browser.download.always_ask_before_handling_new_types': false,
  'browser.download.alwaysOpenPanel': false,
  // The panel would still open for a profile's first download, and take the focus from the page.
  'browser.download.panel.shown': true,
  'browser.download.start_downloads_in_tmp_dir': false,
  'browser.download.enableDeletePrivate': false,
  'browser.download.manager.addToRecentDocs': false,

  // The JSON viewer and the HTTP error page would show a site's answer in a privileged page, which tools may not read.
  'devtools.jsonview.enabled': false,
  'browser.http.blank_page_with_error_response.enabled': true,

  // No link starts an outside program, and no click pastes the user's selection.
  'network.protocol-handler.external-default': false,
  'network.protocol-handler.external.mailto': false,
  'middlemouse.paste': false,
};

function proxyPrefs(socks: SocksEndpoint): Prefs {
  return {
    'network.proxy.type': 1,
    'network.proxy.socks': 'path' in socks ? pathToFileURL(socks.path).href : socks.host,
    'network.proxy.socks_port': 'path' in socks ? 0 : socks.port,
    'network.proxy.socks_version': 5,
    'network.proxy.socks_remote_dns': true,
    'network.proxy.socks5_remote_dns': true,
    'network.proxy.no_proxies_on': '',
    'network.proxy.allow_hijacking_localhost': true,
    // A persistent profile could name an HTTP proxy, which would take precedence over the SOCKS proxy.
    'network.proxy.http': '',
    'network.proxy.ssl': '',
  };
}

export function prefsFor(plan: LaunchPlan): Prefs {
  return { ...UNATTENDED_PREFS, 'browser.download.dir': plan.downloadsDir, ...plan.prefs, ...proxyPrefs(plan.socks) };
}
