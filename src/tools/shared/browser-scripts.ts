import type { Browser } from '../../browser/browser.js';
import type { ChromeCall } from '../../browser/core/chrome-scripts.js';
import type * as IdentityScript from '../../privileged/identity/identity.script.js';
import type * as StateScript from '../../privileged/identity/state.script.js';
import type { Frame, PageCall } from '../../browser/frame.js';
import type * as ExtractScript from '../../page/extract.script.js';
import type * as StorageScript from '../../page/storage.script.js';

export function stateOf(browser: Browser): ChromeCall<typeof StateScript> {
  return browser.chromeScript('state');
}

export function identityOf(browser: Browser): ChromeCall<typeof IdentityScript> {
  return browser.chromeScript('identity');
}

export function storageOf(frame: Frame): PageCall<typeof StorageScript> {
  return frame.script('storage');
}

export function extractFrom(frame: Frame): PageCall<typeof ExtractScript> {
  return frame.script('extract');
}
