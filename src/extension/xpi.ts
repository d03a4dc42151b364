import { strToU8, zipSync } from 'fflate';
import { browserScript } from '../support/files/package-files.js';
import { ADDON_ID, ADDRESS_FILE, type BridgeAddress } from '../common/extension/protocol.js';

const MANIFEST = {
  manifest_version: 2,
  name: 'torbrowser-mcp helper',
  version: '1.0',
  browser_specific_settings: { gecko: { id: ADDON_ID } },
  // <all_urls> is avoided: isolated init scripts share these rights, and could then read files outside the path policy.
  permissions: ['webRequest', 'webRequestBlocking', '*://*/*'],
  background: { scripts: ['background.js'], persistent: true },
};

/** The extension's package for one launch. */
export function buildXpi(address: BridgeAddress): Uint8Array {
  return zipSync({
    'manifest.json': strToU8(JSON.stringify(MANIFEST)),
    'background.js': strToU8(browserScript('extension-background')),
    [ADDRESS_FILE]: strToU8(JSON.stringify(address)),
  });
}
