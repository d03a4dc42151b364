import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { sends, useBrowsing, useSite } from '../../harness/browsing.js';
import { lab } from '../../harness/lab.js';
import { refOf } from '../../harness/server.js';
import { drawn, pdf } from '../../documents/samples.js';
import { charsOf, textsOf, withEnoughTime } from './replies.js';

const LONG = Array.from({ length: 3000 }, (_, line) => `Line ${line} of the log`).join('\n');
const PROBE = `<!doctype html><script>onload = () => fetch('/seen', { method: 'POST', body: JSON.stringify({
  state: document.visibilityState, focus: document.hasFocus(), history: history.length, opener: !!opener, name,
  size: [innerWidth, innerHeight, outerWidth, outerHeight], active: navigator.userActivation.hasBeenActive,
  globals: Object.getOwnPropertyNames(window).length }) })</script>Probe`;

/** The answers that a test has yet to give. Each leaves when its connection closes. */
const held = new Set<any>();
const hold = (_request, response) => void held.add(response.on('close', () => held.delete(response)));
const release = () => held.forEach((response) => sends('<title>Late</title>Here at last')(undefined, response));
const untilHeld = (count: number) => vi.waitFor(() => expect(held.size).toBe(count), { timeout: 30_000 });

const PAGES = {
  '/news':
    '<title>News</title><h1>Ferry</h1><p>Now <b>hourly</b>. <a href=/times>Times</a><iframe srcdoc=Framed></iframe>',
  '/moved': sends('', { Location: '/news' }, 302),
  '/app': '<body><script>fetch("/data").then(r => r.text()).then(text => document.body.append(text))</script>',
  '/data': 'Fetched later',
  '/long': sends(LONG, { 'Content-Type': 'text/plain' }),
  '/notice.pdf': sends(pdf([drawn('Harbour dues rise')]), { 'Content-Type': 'application/pdf' }),
  '/t.zip': sends('PK\x03\x04', { 'Content-Type': 'application/zip' }),
  '/empty': sends('', {}, 204),
  '/login': sends('Welcome', { 'Set-Cookie': 'who=ada' }),
  '/who': (request, response) => sends(`You are ${request.headers.cookie ?? 'nobody'}`)(request, response),
  '/locked': sends('Staff only', { 'WWW-Authenticate': 'Basic realm=staff' }, 401),
  '/noisy': '<script>console.error("Noise"); document.write("Agreed: " + confirm("Agree?")); open("/news")</script>',
  '/nagging': '<script>for (;;) alert("Again")</script>',
  '/restless': '<script>location.replace(`?${Number(location.search.slice(1)) + 1}`)</script>',
  '/probe': PROBE,
  '/seen': 'ok',
  '/held': hold,
};
const { server, site, show, evaluate } = useBrowsing(PAGES);
const others = Array.from({ length: 9 }, () => useSite(PAGES));
const read = (urls: string[], more = {}, options = {}) => server.call('browser_read_urls', { urls, ...more }, options);

describe('results', () => {
  it('has an entry for each URL in order, and a marked text for each page', async () => {
    const urls = [site.url('/moved'), lab.urls.unknown, 'about:config', others[0].url('/app'), site.url('/gone')];
    const reply = await read([...urls, lab.urls.onion]);
    expect(reply.results).toEqual([
      { url: urls[0], status: 200, title: 'News', final_url: site.url('/news'), page_kind: 'sections' },
      { url: urls[1], code: 'host_not_found', error: expect.any(String) },
      { url: urls[2], code: 'url_not_allowed', error: expect.any(String) },
      { url: urls[3], status: 200, title: '', final_url: urls[3], page_kind: 'sections' },
      { url: urls[4], status: 404, title: 'Not found', final_url: urls[4], page_kind: 'sections' },
      expect.objectContaining({ url: lab.urls.onion, status: 200 }),
    ]);
    const texts = textsOf(reply);
    expect(texts[urls[0]]).toBe(`# Ferry\n\nNow **hourly**. [Times](${site.url('/times')})\n\n⟦frame⟧\nFramed\n`);
    expect(texts[urls[3]]).toBe('Fetched later\n');
    const markers = reply.$raw.content.slice(1).map(({ text }) => text.split(' ')[0]);
    expect(new Set(markers).size).toBe(4);
  });

  it.each([
    ['text', 'Ferry\n\nNow hourly. Times'],
    ['links', '/times Times\n'],
    ['status', undefined],
  ])('reads as %s, and loads a repeated URL once', async (format, text) => {
    const url = site.url(`/news?${format}`);
    const reply = await read([url, url], { format });
    expect(reply.results).toEqual(Array(2).fill({ url, status: 200, title: 'News', final_url: url }));
    expect(Object.values(textsOf(reply))).toEqual(text ? [expect.stringContaining(text)] : []);
    expect(site.requests.filter((seen) => seen.url === `/news?${format}`)).toHaveLength(1);
  });

  it('reads a PDF, and names another file and an empty answer', async () => {
    const urls = [site.url('/notice.pdf'), others[0].url('/t.zip'), others[1].url('/empty')];
    const reply = await read(urls);
    expect(reply.results).toMatchObject([
      { status: 200, final_url: urls[0], pages: 1, downloads: [{ name: 'notice.pdf', state: 'complete' }] },
      { status: 200, downloads: [{ name: 't.zip' }], note: 'The ZIP archive is damaged or incomplete.' },
      { status: 204, note: expect.stringContaining('no page') },
    ]);
    expect(textsOf(reply)).toEqual({ [urls[0]]: '[Page 1 of 1]\nHarbour dues rise\n' });
  });

  it('shares the budget, and reads on without loading again', async () => {
    const urls = [site.url('/long'), site.url('/data'), others[0].url('/long')];
    const first = await read(urls, { format: 'text' });
    const [one, short, other] = first.results;
    expect([short.truncated, textsOf(first)[urls[1]]]).toEqual([undefined, 'Fetched later\n']);
    expect(Math.abs(one.next_offset - other.next_offset)).toBeLessThan(60);
    expect(charsOf(first)).toBeGreaterThan(38_000);
    expect(charsOf(first)).toBeLessThanOrEqual(40_000);
    let text = textsOf(first)[urls[0]];
    for (let offset = one.next_offset; offset;) {
      const more = await read([urls[0]], { format: 'text', offset });
      text += textsOf(more)[urls[0]];
      offset = more.results[0].next_offset;
    }
    expect(text).toBe(`${LONG}\n`);
    expect(site.requests.filter(({ url }) => url === '/long')).toHaveLength(1);
    const refusal = await server.fail('browser_read_urls', { urls: [urls[0]], offset: 5 });
    expect(refusal.error).toMatch(/No cut markdown/);
  });

  it('saves to a file, within max_chars', async () => {
    const urls = [site.url('/long?saved'), site.url('/data')];
    const reply = await read(urls, { format: 'text', filename: 'pages.json', max_chars: 50_000 });
    const [long, short] = JSON.parse(readFileSync(reply.path, 'utf8')).results;
    expect([long.text, short.text]).toEqual([LONG.slice(0, long.next_offset), 'Fetched later']);
    expect(long.next_offset).toBeGreaterThan(49_950);
    expect([reply.results[1].status, textsOf(reply)]).toEqual([200, {}]);
  });
});

describe('side by side', () => {
  it('loads eight at a time and two of a site, and gets past those that never answer', async () => {
    const dead = others.slice(0, 4).flatMap((each) => [1, 2, 3].map((page) => each.url(`/held?${page}`)));
    const before = site.requests.length;
    const reading = read([...dead, site.url('/news?behind')], { format: 'status' });
    await untilHeld(8);
    await vi.waitFor(() => expect(site.requests).toHaveLength(before + 1), { timeout: 30_000 });
    expect([...held].map(({ req }) => req.url).filter((url) => url.endsWith('3'))).toEqual([]);
    const releasing = setInterval(release, 50);
    const { results } = await reading.finally(() => clearInterval(releasing));
    expect(results.map(({ title }) => title)).toEqual([...Array(12).fill('Late'), 'News']);
  });

  it('names what the timeout cut off, keeps the rest, and leaves no tab', async () => {
    const urls = [site.url('/news'), ...[1, 2, 3].map((page) => others[0].url(`/held?${page}`))];
    await show('The browser has started');
    const asked = () => others[0].requests.length;
    const { results } = await withEnoughTime(2, async (timeout) => {
      await untilHeld(0);
      const before = asked();
      const reply = await read(urls, { timeout });
      return !reply.results[0].unfinished && asked() >= before + 2 && reply;
    });
    expect(results[0].title).toBe('News');
    for (const { error } of results.slice(1)) expect(error).toMatch(/\. Ask again for the URLs that are unfinished\.$/);
    expect(results.slice(1).map(({ code, unfinished, error }) => [code, unfinished, error])).toEqual([
      ['timeout', true, expect.stringContaining('before the site had answered')],
      ['timeout', true, expect.stringContaining('before the site had answered')],
      ['timeout', true, expect.stringContaining('before this URL had its turn')],
    ]);
    await untilHeld(0);
  });

  it('gives up on a page that redirects by script for ever', async () => {
    const [entry] = (await read([others[1].url('/restless?0')], { timeout: 100 })).results;
    expect(entry).toMatchObject({ code: expect.stringMatching(/^(redirect_loop|page_changing)$/) });
    expect(entry.error).not.toMatch(/browser_|wait/i);
  });

  it('calls a page unfinished that is between two redirects when the time is up', async () => {
    await show('The browser has started');
    const { results } = await read([others[1].url('/restless?0'), others[2].url('/restless?0')], { timeout: 0.5 });
    for (const { unfinished, code, error } of results) {
      expect(unfinished ?? code).toBeOneOf([true, 'redirect_loop', 'page_changing']);
      expect(error).not.toMatch(/browser_|wait|longer/i);
    }
  });

  it("gives each site its own circuit, and the session's cookies", async () => {
    await server.call('browser_navigate', { url: site.url('/login') });
    const urls = [site.url('/who'), others[0].url('/who')];
    expect(textsOf(await read(urls))).toEqual({ [urls[0]]: 'You are who=ada\n', [urls[1]]: 'You are nobody\n' });
    const circuitOf = async ({ host }) => (await server.call('tor_site_circuit', { site: host })).circuit_id;
    const circuits = [await circuitOf(site), await circuitOf(others[0])];
    expect(new Set(circuits.filter(Boolean)).size).toBe(2);
  });
});

describe('the rest of the session', () => {
  it('goes on meanwhile and hears nothing of it, and a cancellation closes the tabs', async () => {
    const outline = await show(`<button onclick="this.textContent = 'Done'">Go</button>
      <script>seen = []; onblur = document.onvisibilitychange = ({ type }) => seen.push(type)</script>`);
    const cancel = new AbortController();
    const reading = read([others[0].url('/held')], {}, { signal: cancel.signal }).catch(() => 'cancelled');
    await untilHeld(1);
    const urls = ['/noisy', '/locked', '/t.zip', '/nagging'].map((path, index) => others[index + 1].url(path));
    const reply = await read(urls);
    expect(reply.results).toMatchObject([
      { dismissed_prompt: 'Agree?' },
      { status: 401, dismissed_prompt: expect.any(String) },
      { downloads: [{}] },
      { code: 'page_unresponsive', error: 'The page kept opening dialogs.' },
    ]);
    expect(textsOf(reply)[urls[0]]).toBe('Agreed: false\n');

    const clicked = await server.call('browser_click', { target: refOf(outline, 'button "Go"') });
    expect(clicked.$text).toContain('"Done"');
    expect(JSON.stringify(clicked)).not.toMatch(/download|prompt|new_tabs|console|notices/);
    expect((await server.call('browser_tabs', { action: 'list' })).tabs).toHaveLength(1);
    expect(await evaluate('seen')).toEqual([]);
    cancel.abort();
    expect(await reading).toBe('cancelled');
    await untilHeld(0);
  });

  it('leaves an open dialog as it is', async () => {
    await show('<button onclick="this.textContent = prompt()">Go</button>');
    await server.call('browser_click', { target: 'button' });
    expect((await read([site.url('/news'), others[0].url('/noisy')])).results).toMatchObject([
      { title: 'News' },
      { dismissed_prompt: 'Agree?' },
    ]);
    expect((await server.call('browser_handle_dialog', { accept: true, prompt_text: 'Mine' })).$text).toContain('Mine');
  });

  it('shows a page what a tab opened by hand in the background shows', async () => {
    const probed = others[8];
    const seen = () => probed.requests.filter(({ url, body }) => url === '/seen' && body).map(({ body }) => body);
    await show(`<a href=${probed.url('/probe')}>Probe</a>`);
    await server.call('browser_click', { target: 'a', button: 'middle' });
    await vi.waitFor(() => expect(seen()).toHaveLength(1), { timeout: 30_000 });
    await server.call('browser_tabs', { action: 'close', index: 1 });
    await read([probed.url('/probe')]);
    await vi.waitFor(() => expect(seen()).toHaveLength(2), { timeout: 30_000 });
    expect(JSON.parse(seen()[1])).toEqual({ ...JSON.parse(seen()[0]), state: 'hidden' });
  });

  it('ends at a new identity, and waits for one that was asked for first', async () => {
    await server.call('browser_navigate', { url: site.url('/login') });
    const { results } = await read([site.url('/long?old')], { max_chars: 10 });
    const urls = [1, 2, 3].map((page) => others[5].url(`/held?${page}`));
    const old = server.fail('browser_read_urls', { urls });
    await untilHeld(2);
    const [, fresh] = await Promise.all([server.call('tor_new_identity', { wait: false }), read([site.url('/who')])]);
    expect(Object.values(textsOf(fresh))).toEqual(['You are nobody\n']);
    expect((await old).error).toMatch(/new identity/);
    await untilHeld(0);
    expect(others[5].requests).toHaveLength(2);
    await server.fail('browser_read_urls', { urls: [results[0].url], offset: results[0].next_offset });
  });
});
