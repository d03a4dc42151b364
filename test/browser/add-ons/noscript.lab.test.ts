import { beforeEach, describe, expect, it } from 'vitest';
import { sends, useBrowsing, useSite } from '../../harness/browsing.js';
import type { Reply } from '../../harness/server.js';

const SEARCH = '/s?q=how%20to%20use%20%3Cscript%3E%20tag';
const { server, site, show } = useBrowsing({
  '/hop': (_request, response) => response.writeHead(302, { Location: other.url(SEARCH) }).end(),
});
const other = useSite({
  '/': '<h1>Home</h1>',
  '/s': '<h1>Results</h1>',
  '/login': sends('<h1>In</h1>', { 'Set-Cookie': 'user=ada; Secure; SameSite=None' }),
});

const seen = () => other.requests.map(({ method, url }) => `${method} ${url}`);
const allow = (url: string) => server.call('browser_navigate', { url, allow_suspicious_url: true });

/** Goes on from a reply until a notice matches, since what happens in another tab may come after it. */
async function noticeAfter(reply: Reply, pattern: RegExp): Promise<string> {
  const notices: string[] = reply.notices ?? [];
  const more = async () => notices.push(...((await server.call('browser_tabs', { action: 'list' })).notices ?? []));
  await expect.poll(() => more().then(() => notices.join('\n')), { timeout: 30_000 }).toMatch(pattern);
  return notices.find((notice) => pattern.test(notice));
}

beforeEach(async () => {
  await server.call('tor_new_identity', { wait: false });
  other.requests.length = 0;
});

describe("NoScript's XSS warning", () => {
  it('blocks a typed address, leaves the site usable, and lets one request through when told to', async () => {
    const url = other.url(SEARCH);
    const warning = await server.fail('browser_navigate', { url });
    expect(warning).toMatchObject({ code: 'noscript_warning', blocked_url: url });
    expect(warning.reason).toMatch(/^NoScript XSS Warning: .*<script> tag/);
    expect(warning.error).toContain('allow_suspicious_url');
    expect((await server.call('browser_tabs', { action: 'list' })).tabs).toHaveLength(1);

    const home = await server.call('browser_navigate', { url: other.url() });
    expect([home.$text, home.notices]).toEqual([expect.stringContaining('Home'), undefined]);
    expect(await allow(url)).toMatchObject({ url, status: 200 });
    expect((await server.fail('browser_navigate', { url })).code).toBe('noscript_warning');
    expect(seen()).toEqual(['GET /', `GET ${SEARCH}`]);
  });

  it('does not allow where the allowed address redirects to', async () => {
    const warning = await server.fail('browser_navigate', { url: site.url('/hop'), allow_suspicious_url: true });
    expect(warning).toMatchObject({ code: 'noscript_warning', blocked_url: other.url(SEARCH) });
    expect(seen()).toEqual([]);
  });

  it("reports a click's form, and then sends it as it was", async () => {
    await show(`<meta charset=utf-8><form method=post action="${other.url('/s')}">
      <input name=q value="Zoë <script>alert(1)</script>"><button>Go</button></form>`);
    const { navigation_error: warning } = await server.call('browser_click', { target: 'button' });
    expect(warning).toMatchObject({ code: 'noscript_warning', blocked_url: other.url('/s') });
    expect(seen()).toEqual([]);

    expect((await allow(warning.blocked_url)).$text).toContain('Results');
    expect(seen()).toEqual(['POST /s']);
    const [{ body, headers }] = other.requests;
    expect(new URLSearchParams(body).get('q')).toBe('Zoë <script>alert(1)</script>');
    expect(headers).toMatchObject({ 'content-type': 'application/x-www-form-urlencoded', origin: site.origin });
  });

  it('names a frame that it blocked, and the page still loads', async () => {
    const url = site.page(`<h1>Outer</h1><iframe src="${other.url(SEARCH)}"></iframe>`);
    const reply = await server.call('browser_navigate', { url });
    expect(reply.$text).toContain('Outer');
    expect(await noticeAfter(reply, /noscript_warning/)).toContain('a frame of tab 0');
    expect(seen()).toEqual([]);
  });
});

describe("NoScript's guard between tabs", () => {
  beforeEach(async () => {
    await server.call('browser_navigate', { url: other.url('/login') });
    other.requests.length = 0;
  });
  const cookies = () => other.requests.map(({ headers }) => headers.cookie);

  it('says that a new tab got no cookies, and how it gets them', async () => {
    await show(`<a href="${other.url()}" target=_blank rel=opener>Open</a>`);
    const notice = await noticeAfter(await server.call('browser_click', { target: 'a' }), /without its cookies/);
    expect(notice).toContain(`${other.host}:`);
    expect(notice).toContain('tab 1');
    await server.call('browser_tabs', { action: 'select', index: 1 });
    expect((await server.call('browser_navigate', { url: other.url('/s') })).notices).toBeUndefined();
    expect(cookies()).toEqual([undefined, 'user=ada']);
  });

  it('blocks a form into a new tab, sends it when told to, and asks again the next time', async () => {
    await show(`<form method=post action="${other.url('/s')}" target=_blank rel=opener>
      <input name=token value=42><button>Pay</button></form>`);
    const pay = async () => {
      const reply = await server.call('browser_click', { target: 'button' });
      expect(await noticeAfter(reply, /noscript_warning/)).toContain('Potential Identity Leak');
    };
    await pay();
    expect(seen()).toEqual([]);
    const { tabs } = await server.call('browser_tabs', { action: 'select', index: 1 });
    expect(tabs).toHaveLength(2);
    expect((await allow(other.url('/s'))).$text).toContain('Results');

    await server.call('browser_tabs', { action: 'select', index: 0 });
    await pay();
    expect(other.requests).toMatchObject([{ method: 'POST', body: 'token=42', headers: { cookie: 'user=ada' } }]);
  });
});
