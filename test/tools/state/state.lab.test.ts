import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { bundleFor, ENGINES_AT_HAND } from '../../harness/lab.js';

const IN_A_DAY = Math.floor(Date.now() / 1000) + 86_400;
const pages = (who) => ({
  '/': '<p>Home',
  '/login': sends(`<script>localStorage.user = "${who} é"; sessionStorage.step = "2"</script>`, {
    'Set-Cookie': [
      `session=${who}; HttpOnly; Secure; SameSite=Strict`,
      `theme=dark; Expires=${new Date(IN_A_DAY * 1000).toUTCString()}`,
    ],
  }),
});
const [a, b] = [useSite(pages('a')), useSite(pages('b'))];

// Each engine saves a state that the other restores, since they count cookie expiry in different units.
const servers = ENGINES_AT_HAND.map((engine) => ({
  engine,
  server: useServer(async () => ({ tbbRoot: await bundleFor(engine) })),
}));

describe.each(servers)('on ESR $engine', ({ server }) => {
  const go = (site, path = '/') => server.call('browser_navigate', { url: site.url(path) });
  const cookieSentTo = async (site) => (await go(site), site.requests.at(-1).headers.cookie);
  const evaluate = async (script) => (await server.call('browser_evaluate', { script })).result;

  it('sets a cookie with a path and flags, and lists by path', async () => {
    await go(a);
    const given = { name: 'deep', value: '1', path: '/deep' };
    await server.call('browser_cookie_set', { ...given, secure: true, same_site: 'Strict' });
    const { cookies } = await server.call('browser_cookie_list', { path: '/deep' });
    expect(cookies).toMatchObject([{ ...given, secure: true, sameSite: 'Strict' }]);
    expect([await cookieSentTo(a), (await go(a, '/deep'), a.requests.at(-1).headers.cookie)]).toEqual([
      undefined,
      'deep=1',
    ]);
    await server.call('browser_cookie_delete', { name: 'deep' });
  });

  it('lists cookies per first party, HttpOnly included', async () => {
    await go(b, '/login');
    await go(a, '/login');
    const { cookies } = await server.call('browser_cookie_list');
    expect(cookies).toEqual([
      {
        name: 'session',
        value: 'a',
        domain: a.host,
        path: '/',
        secure: true,
        httpOnly: true,
        sameSite: 'Strict',
        first_party: a.host,
      },
      expect.objectContaining({ name: 'theme', expiry: expect.closeTo(IN_A_DAY, -1) }),
    ]);
    expect((await server.call('browser_cookie_list', { all: true, domain: b.host })).cookies[0].value).toBe('b');
    expect((await server.call('browser_cookie_get', { name: 'session' })).cookie).toEqual(cookies[0]);
    expect((await server.call('browser_cookie_get', { name: 'other' })).cookie).toBeNull();
  });

  it('sets and deletes cookies that the site really gets', async () => {
    await server.call('browser_cookie_set', { name: 'mine', value: '1', http_only: true, expires: IN_A_DAY });
    await server.call('browser_cookie_set', { name: 'theirs', value: '2', domain: b.host });
    expect((await server.call('browser_cookie_get', { name: 'mine' })).cookie).toMatchObject({
      expiry: IN_A_DAY,
      httpOnly: true,
    });
    await server.call('browser_cookie_delete', { name: 'theme' });
    expect(await cookieSentTo(a)).toBe('session=a; mine=1');
    for (const bad of [{ value: 'x; admin=1' }, { value: 'x', expires: 5 }]) {
      expect((await server.fail('browser_cookie_set', { name: 'bad', ...bad })).code).toBe('cookie_refused');
    }
    await server.call('browser_cookie_clear');
    expect(await cookieSentTo(a)).toBeUndefined();
    expect(await cookieSentTo(b)).toBe('session=b; theme=dark; theirs=2');
  });

  it.each(['localStorage', 'sessionStorage'])('reads and writes %s', async (area) => {
    const call = (verb, args) => server.call(`browser_${area.toLowerCase()}_${verb}`, args);
    await go(a);
    expect(await call('clear')).toEqual({ cleared: true });
    await evaluate(`${area}.fromPage = 'p'`);
    expect(await call('set', { key: '__proto__', value: '"é"' })).toEqual({ set: '__proto__' });
    expect(await evaluate(`${area}.getItem('__proto__')`)).toBe('"é"');
    expect(await call('list')).toMatchObject({ keys: ['__proto__', 'fromPage'], size: 2 });
    expect(await call('get', { key: 'fromPage' })).toEqual({ key: 'fromPage', value: 'p' });
    await call('delete', { key: 'fromPage' });
    expect(await call('get', { key: 'fromPage' })).toEqual({ key: 'fromPage', value: null });
  });

  it("saves every site's state, and another server restores it with no page open", async () => {
    const other = (servers.find((each) => each.server !== server) ?? servers[0]).server;
    await server.call('browser_cookie_clear', { all: true });
    await go(a, '/login');
    await go(b, '/login');
    const saved = await server.call('browser_storage_state', { filename: 'state.json' });
    expect(statSync(saved.path).mode & 0o777).toBe(0o600);
    const before = (await server.call('browser_cookie_list', { all: true })).cookies;
    const text = readFileSync(saved.path, 'utf8').replace('"a é"', '"restored é"');

    await other.call('browser_navigate', { url: 'about:blank' });
    await other.call('browser_cookie_clear', { all: true });
    writeFileSync(join(other.outputDir, 'copy.json'), text);
    const { applied } = await other.call('browser_set_storage_state', { filename: 'copy.json' });
    expect(applied).toMatchObject({
      cookies: 4,
      origins: [b.origin, a.origin],
      skipped: [{ origin: b.origin, reason: expect.stringContaining('sessionStorage') }],
    });
    expect((await other.call('browser_cookie_list', { all: true })).cookies).toEqual(before);
    await other.call('browser_navigate', { url: a.url() });
    expect(a.requests.at(-1).headers.cookie).toBe('session=a; theme=dark');
    expect((await other.call('browser_evaluate', { script: 'localStorage.user' })).result).toBe('restored é');
    await other.call('browser_cookie_clear', { all: true });
  });
});

describe('storage state files', () => {
  const { server } = servers[0];
  const cookie = () => ({
    name: 'id',
    value: '7',
    domain: a.host,
    path: '/',
    secure: false,
    httpOnly: true,
    sameSite: 'Lax',
  });
  const items = [{ name: 'note', value: 'Grüße' }];
  const python = () => ({
    cookies: [{ ...cookie(), expiry: IN_A_DAY }],
    origins: [{ origin: a.origin, local_storage: items, session_storage: items }],
  });
  const playwright = () => ({
    cookies: [{ ...cookie(), expires: -1 }],
    origins: [{ origin: a.origin, localStorage: items }],
  });
  const version1 = () => ({
    format: 'torbrowser-mcp-storage-state',
    version: 1,
    ...python(),
    cookies: [{ ...cookie(), first_party: a.host }],
  });
  const asWindows = () => `\ufeff${JSON.stringify(python(), null, 2).replaceAll('\n', '\r\n')}`;
  const restore = (content) => {
    writeFileSync(join(server.outputDir, 'given.json'), content);
    return server.send('browser_set_storage_state', { filename: 'given.json' });
  };

  it.each([
    ['our version 1', () => JSON.stringify(version1())],
    ["the Python server's", () => JSON.stringify(python())],
    ["Playwright's", () => JSON.stringify(playwright())],
    ['one with a byte-order mark and CRLF', asWindows],
    ['one in UTF-16LE', () => Buffer.from(asWindows(), 'utf16le')],
    ['one in UTF-16BE', () => Buffer.from(asWindows(), 'utf16le').swap16()],
  ])('reads %s', async (_kind, content) => {
    await server.call('browser_navigate', { url: a.url() });
    await server.call('browser_cookie_clear', { all: true });
    await server.call('browser_localstorage_clear');
    expect((await restore(content())).applied).toMatchObject({ cookies: 1, origins: [a.origin], skipped: [] });
    await server.call('browser_reload');
    expect(a.requests.at(-1).headers.cookie).toBe('id=7');
    expect((await server.call('browser_localstorage_get', { key: 'note' })).value).toBe('Grüße');
  });

  it.each([
    ['{"cookies": [', 'not valid JSON'],
    ['{"cookies": [{"name": "a"}]}', 'cookies.0.value'],
    ['{"cookies": [{"name": "a", "value": "", "sameSite": "Lux"}]}', 'cookies.0.sameSite'],
    ['{"version": 2, "cookies": []}', 'newer'],
    ['{"log": {}}', 'neither'],
    [Buffer.from('{"cookies": [], "é": 1}', 'latin1'), 'Save it as UTF-8'],
  ])('refuses %s', async (content, reason) => {
    expect(await restore(content)).toMatchObject({ code: 'invalid_file', error: expect.stringContaining(reason) });
  });

  it('loads the sound cookies of a cookies.txt, and names one that is not UTF-8', async () => {
    await server.call('browser_cookie_clear', { all: true });
    const line = (name, value) => `${a.host}\tFALSE\t/\tFALSE\t0\t${name}\t${value}\n`;
    expect((await restore(Buffer.from(line('town', 'Tromsø') + line('berth', '417'), 'latin1'))).applied).toMatchObject(
      {
        cookies: 1,
        skipped_cookies: [{ name: 'town', domain: a.host, reason: expect.stringContaining('line 1 is not UTF-8') }],
      },
    );
    await server.call('browser_navigate', { url: a.url() });
    expect(a.requests.at(-1).headers.cookie).toBe('berth=417');
  });

  it('gives a site the cookies of a cookies.txt and of an add-on, and no others', async () => {
    await server.call('browser_cookie_clear', { all: true });
    await restore(`#HttpOnly_${a.host}\tFALSE\t/\tTRUE\t0\tcurl\t1\n.${b.host}\tTRUE\t/\tFALSE\t${IN_A_DAY}\tb\t2\n`);
    const exported = { domain: a.host, hostOnly: true, path: '/', sameSite: 'unspecified', value: '3' };
    const { applied } = await restore(
      JSON.stringify([
        { ...exported, name: 'addon', value: 'of another container' },
        { ...exported, name: 'addon', expirationDate: IN_A_DAY + 0.5 },
        { ...exported, name: 'old', expirationDate: 5.5 },
      ]),
    );
    expect(applied.skipped_cookies.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/later/),
      'it has expired',
    ]);
    await server.call('browser_navigate', { url: a.url() });
    expect(a.requests.at(-1).headers.cookie).toBe('curl=1; addon=3');
    expect((await server.call('browser_evaluate', { script: 'document.cookie' })).result).toBe('addon=3');
  });

  it('never puts a cookie on the open site in place of the one that the file names', async () => {
    await server.call('browser_navigate', { url: a.url() });
    await server.call('browser_cookie_clear', { all: true });
    const cookies = [
      { name: 'bank', value: '1', url: b.url() },
      { name: 'nowhere', value: '2' },
    ];
    expect((await restore(JSON.stringify({ cookies }))).applied).toMatchObject({
      cookies: 1,
      skipped_cookies: [{ name: 'nowhere', reason: 'the file names no valid host for it' }],
    });
    for (const site of [a, b]) await server.call('browser_navigate', { url: site.url() });
    expect([a, b].map((site) => site.requests.at(-1).headers.cookie)).toEqual([undefined, 'bank=1']);
  });

  it('loads sessionStorage, and lists IndexedDB as skipped', async () => {
    await server.call('browser_navigate', { url: a.url() });
    const origins = [{ origin: a.origin, sessionStorage: { tab: '9' }, indexedDB: [{ name: 'db', stores: [] }] }];
    const { applied } = await restore(JSON.stringify({ origins }));
    expect(applied.skipped).toEqual([{ origin: a.origin, reason: 'Its indexedDB cannot be restored.' }]);
    expect((await server.call('browser_sessionstorage_get', { key: 'tab' })).value).toBe('9');
  });

  it('counts a mass of expired cookies, and lists any other reason first', async () => {
    const cookies = [...Array(3000).fill({ ...cookie(), expiry: 5 }), { name: 'nowhere', value: '' }];
    const { applied } = await restore(JSON.stringify(cookies));
    const { skipped_cookies: listed, skipped_cookies_total: total } = applied;
    expect([listed.length, listed[0].name, total]).toEqual([50, 'nowhere', 3001]);
  });

  it('applies the rest when one cookie is refused', async () => {
    const { applied } = await restore(JSON.stringify({ cookies: [{ ...cookie(), name: 'old', expiry: 5 }, cookie()] }));
    expect(applied).toMatchObject({ cookies: 1, skipped_cookies: [{ name: 'old', reason: 'it has expired' }] });
  });
});
