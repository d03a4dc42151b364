import { afterAll, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { copyBundle } from '../../harness/bundle-copy.js';
import { useServer } from '../../harness/lab-server.js';

/** Keeps the browser from hearing NoScript's `started` for long enough that a page could arrive. */
const LATE_POLICY = `
  const { setTimeout } = ChromeUtils.importESModule('resource://gre/modules/Timer.sys.mjs');
  const { prototype } = ChromeUtils.importESModule('resource://gre/modules/ConduitsParent.sys.mjs').BroadcastConduit;
  const late = new Promise((resolve) => {
    Services.obs.addObserver(() => setTimeout(resolve, 4000), 'browser-idle-startup-tasks-finished');
  });
  const receive = prototype._recv;
  prototype._recv = function (name, message, meta) {
    const pass = () => receive.call(this, name, message, meta);
    return name === 'RuntimeMessage' && message.holder.deserialize({}, true)?.__meta?.name === 'started' ? late.then(pass) : pass();
  };`;

const site = useSite({
  '/': '<p id=text>Untouched</p><script>text.textContent = "Rewritten"</script>',
  '/strict': sends('<!doctype html><link rel=icon href=/icon><p>Strict</p>', {
    'Content-Security-Policy': "default-src 'self'",
  }),
});
let bundle: Awaited<ReturnType<typeof copyBundle>>;
afterAll(() => bundle?.remove());
const server = useServer(async () => {
  bundle = await copyBundle();
  await bundle.runAtStart(LATE_POLICY);
  return { tbbRoot: bundle.root, args: ['--caps', 'unsafe'] };
});
const inChrome = (script: string) => server.call('browser_chrome_evaluate_unsafe', { script });

it("waits at Standard for the policy that replaces NoScript's own", async () => {
  const { $text, notices } = await server.call('browser_navigate', { url: site.url() });
  expect([$text, notices]).toEqual(['"Rewritten"', undefined]);
});

it("does not count NoScript's test of a page's policy among that page's errors", async () => {
  expect((await server.call('browser_navigate', { url: site.url('/strict') })).console_errors).toBeUndefined();
});

it('opens a tab in its own window, even while a later one is there', async () => {
  const before = await inChrome(`window.later = OpenBrowserWindow();
    await new Promise((resolve) => later.addEventListener('load', resolve));
    await later.delayedStartupPromise;
    later.focus();
    return gBrowser.tabs.length`);
  await server.call('browser_tabs', { action: 'new' });
  expect((await inChrome('later.close(); return gBrowser.tabs.length')).result).toBe(before.result + 1);
});

const DIALOG = 'chrome://browser/content/sanitize_v2.xhtml';
it.each([
  ['in a window of its own', `window.openDialog('${DIALOG}', '', 'chrome,dialog', {})`, /"Clear .*closed unanswered/],
  ['over the window', `gDialogBox.open('${DIALOG}', { inBrowserWindow: true })`, /"Clear .*closed unanswered/],
  [
    'at the address bar',
    `PopupNotifications.show(gBrowser.selectedBrowser, 'surprise', 'May I?', null, null, null, { persistent: true })`,
    /"May I\?".*left open/,
  ],
])('reports by its title a prompt of the browser %s', async (_where, script, pattern) => {
  const notices = (await inChrome(`void ${script}`)).notices ?? [];
  const more = async () => notices.push(...((await server.call('browser_title')).notices ?? []));
  await expect.poll(() => more().then(() => notices.join()), { timeout: 30_000 }).toMatch(pattern);
  const reply = await server.call('browser_navigate', {
    url: site.page('<button onclick="this.remove()">Go</button>'),
  });
  expect(reply.status).toBe(200);
  await server.call('browser_click', { target: 'button' });
  expect((await server.call('browser_snapshot')).$text).not.toContain('Go');
});
