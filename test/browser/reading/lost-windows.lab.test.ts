import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, it } from 'vitest';
import { sends, useSite, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { DOT } from '../../page/reading/readers.js';

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();
const other = useSite({
  '/berth': `<!doctype html><button onclick="this.textContent='Booked'">Book</button>`,
  '/dot.gif': sends(Buffer.from(DOT.split(',')[1], 'base64'), { 'Content-Type': 'image/gif' }),
});

const inChrome = (script: string) => server.call('browser_chrome_evaluate_unsafe', { script });
const PROTOTYPE = 'Object.getPrototypeOf(gBrowser.selectedBrowser.browsingContext)';

/** Firefox loses about one window in a thousand on a busy machine, so its getter is made to lose all under one address. */
async function loseWindows(address: string) {
  await inChrome(`
    const { get } = (gBrowser.realGetter = Object.getOwnPropertyDescriptor(${PROTOTYPE}, 'currentWindowGlobal'));
    Object.defineProperty(${PROTOTYPE}, 'currentWindowGlobal', {
      get() {
        const found = get.call(this);
        return found?.documentURI?.spec.startsWith(${JSON.stringify(address)}) ? null : found;
      },
    });`);
}

async function showWithLostWindows(html: string) {
  await loseWindows(other.origin);
  return (await server.call('browser_navigate', { url: site.page(`<!doctype html>${html}`) })).$text;
}

afterEach(() =>
  inChrome(`
    Object.defineProperty(${PROTOTYPE}, 'currentWindowGlobal', gBrowser.realGetter);
    delete gBrowser.realGetter;`),
);

it.each(['iframe src', 'object data'])('reads and operates <%s> whose window Firefox has lost', async (start) => {
  const outline = await showWithLostWindows(`<${start}="${other.url('/berth')}" title=Pier width=500 height=300>`);
  expect(withoutRefs(outline)).toBe('iframe "Pier"\n  button "Book"');
  await server.call('browser_click', { target: refOf(outline, 'button "Book"') });
  expect((await server.call('browser_extract_text')).$text).toContain('Booked');
});

it('knows a picture in an <object> whose window Firefox has lost', async () => {
  const outline = await showWithLostWindows(`<object title=Logo data="${other.url('/dot.gif')}"></object>`);
  expect(withoutRefs(outline)).toBe('embed "Logo"');
});

it('refuses a screenshot of a forbidden document whose window Firefox has lost', async () => {
  const [outer, inner] = ['outer.html', 'inner.html'].map((name) => join(server.outputDir, name));
  writeFileSync(outer, '<iframe src=inner.html></iframe>');
  writeFileSync(inner, 'Berth 12 is free');
  await server.call('browser_navigate', { url: pathToFileURL(outer).href });
  await loseWindows(pathToFileURL(inner).href);
  await server.call('browser_take_screenshot');
  rmSync(inner);
  symlinkSync(process.execPath, inner);
  expect((await server.fail('browser_take_screenshot')).code).toBe('path_not_allowed');
});
