import { describe, expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import { lab } from '../../harness/lab.js';

const PAGES = {
  '/data': (_request, response) => {
    // As over Tor, the rest comes after NoScript has had its chance to stop the document.
    response.writeHead(200, { 'Content-Type': 'application/json' }).write(`{"name":${' '.repeat(2000)}`);
    setTimeout(() => response.end('"Zoë"}'), 1000);
  },
  '/clip.webm': sends('no film', { 'Content-Type': 'video/webm' }),
  '/strict': sends('<p onclick="0">Strict</p>', { 'Content-Security-Policy': "script-src-attr 'none'" }),
};

describe('at Safest', () => {
  const { server, site } = useBrowsing(PAGES, { args: ['--security-level', 'safest'] });

  it('reads a JSON document', async () => {
    const { $text, console_errors } = await server.call('browser_navigate', { url: site.url('/data') });
    expect([$text, console_errors]).toEqual([expect.stringContaining('Zoë'), undefined]);
  });

  it('says why a film shows nothing', async () => {
    const { notices } = await server.call('browser_navigate', { url: site.url('/clip.webm') });
    expect(notices.join()).toContain('The security level blocks the "video/webm" document');
  });

  it("does not count what it blocks among the page's errors", async () => {
    const url = site.page(`<script>0</script><style>@font-face { font-family: a; src: url(data:font/woff,a) }</style>
      <p style="font-family: a" onclick="0">Text</p>`);
    expect((await server.call('browser_navigate', { url })).console_errors).toBeUndefined();
    const { messages } = await server.call('browser_console_messages');
    expect(new Set(messages.map(({ level, source }) => `${level} ${source}`))).toContain('INFO security_level');
    expect(JSON.stringify(messages)).not.toMatch(/SEVERE|media-src/);
  });

  it("searches the onion for a script tag, past NoScript's warning", async () => {
    const url = new URL('/search?q=how to use <script> tag', lab.urls.onion).href;
    expect((await server.fail('browser_navigate', { url })).code).toBe('noscript_warning');
    expect((await server.call('browser_navigate', { url, allow_suspicious_url: true })).$text).toContain('defer');
  });
});

describe('at Safer', () => {
  const { server, site, show } = useBrowsing(PAGES, { args: ['--security-level', 'safer'] });

  it("counts the page's own errors, and those alone", async () => {
    const errorsAt = async (url: string) => (await server.call('browser_navigate', { url })).console_errors;
    expect(await errorsAt(site.page('<!doctype html><p>Sound</p>'))).toBeUndefined();
    expect(await errorsAt(site.page('<!doctype html><script>missing()</script>'))).toBe(1);
    expect(await errorsAt(site.url('/strict'))).toBeGreaterThan(0);
  });

  it("closes an add-on's window that it does not know, and gives its title", async () => {
    await show('<video src=/clip.webm></video>');
    const notices = (await server.call('browser_click', { target: 'a[data-policy-type]' })).notices ?? [];
    const listTabs = async () => {
      const { tabs, notices: more = [] } = await server.call('browser_tabs', { action: 'list' });
      expect(tabs).toHaveLength(1);
      notices.push(...more);
      return notices.join();
    };
    await expect.poll(listTabs, { timeout: 30_000 }).toMatch(/"NoScript Blocked Objects"\. It was closed/);
  });
});
