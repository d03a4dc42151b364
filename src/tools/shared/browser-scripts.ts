import type { Browser } from '../../browser/browser.js';
import type { ChromeCall } from '../../browser/chrome-scripts.js';
import type * as IdentityScript from '../../browser/chrome/identity.script.js';
import type * as StateScript from '../../browser/chrome/state.script.js';
import type { Frame, PageCall } from '../../browser/frame.js';
import type * as ExtractScript from '../../browser/page/extract.script.js';
import type * as StorageScript from '../../browser/page/storage.script.js';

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
