import { withTimeout } from '../../support/wait.js';
import type { Browser } from '../browser.js';
import type * as LevelScript from '../../privileged/guards/security-level.script.js';

const PROBE_LIMIT_MS = 20_000;
const PROBE_PAGE =
  '<!doctype html><link rel=icon href="data:,"><body id=blocked><script>document.body.id = "ran"</script>';

/**
 * Whether a page's script is blocked under this scheme. The page is answered inside the browser, so nothing is sent.
 * It leaves one blank tab and empty logs.
 */
export async function blocksScripts(browser: Browser, scheme: 'http' | 'https'): Promise<boolean> {
  const { bidi } = browser;
  const url = `${scheme}://security-level.invalid/`;
  if (scheme === 'http') await browser.chrome('allowHttp', url);
  const { id: context } = await browser.tabs.front();
  await browser.chromeScript<typeof LevelScript>('security-level')('answerOnce', url, PROBE_PAGE);
  const loaded = bidi.send('browsingContext.navigate', { context, url, wait: 'complete' });
  await withTimeout(loaded, PROBE_LIMIT_MS, () => new Error('its test page did not load'));
  const { nodes } = await bidi.send('browsingContext.locateNodes', {
    context,
    locator: { type: 'css', value: 'body#blocked' },
  });
  await browser.startOver();
  return nodes.length === 1;
}
