import type { Browser } from '../../browser/browser.js';
import type { ChromeCall } from '../../browser/chrome-scripts.js';
import type * as IdentityScript from '../../browser/chrome/identity.script.js';

export function identityScript(browser: Browser): ChromeCall<typeof IdentityScript> {
  return browser.chromeScript<typeof IdentityScript>('identity');
}
