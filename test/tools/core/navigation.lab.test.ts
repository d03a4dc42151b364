import { createHash, generateKeyPairSync } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { sends, useBrowsing, useSite, withoutRefs } from '../../harness/browsing.js';
import { eventually } from '../../harness/own-tor.js';
import { lab } from '../../harness/lab.js';

const waiting = [];
const attachment = (name, more = {}) => ({
  'Content-Type': 'application/octet-stream',
  'Content-Disposition': `attachment; filename="${name}"`,
  ...more,
});
let downloadCount = 0;
const { server, site, show, evaluate } = useBrowsing({
  '/one': '<title>One</title><p>First',
  '/two': '<title>Two</title><p>Second',
  '/moved': sends('', { Location: '/two' }, 302),
  '/loop': sends('', { Location: '/loop' }, 302),
  '/late': (_request, response) => setTimeout(() => response.end('Content'), 500),
  '/garbled': sends('not gzip', { 'Content-Encoding': 'gzip' }),
  '/empty': sends('', {}, 500),
  '/nothing': sends('', {}, 204),
  '/private': (request, response) =>
    sends(
      request.headers.authorization ?? 'Who?',
      { 'WWW-Authenticate': 'Basic realm="Staff"' },
      request.headers.authorization ? 200 : 401,
    )(request, response),
  '/held': (_request, response) => waiting.push(response),
  // ESR 140 shows nothing of a short start whose encoding it would have to guess.
  '/endless': (_request, response) =>
    response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).write(`<p>Start</p>${' '.repeat(2000)}`),
  '/r.csv': (request, response) => sends(`copy ${++downloadCount}`, attachment('r.csv'))(request, response),
  '/doc.pdf': sends('%PDF-1.4', { 'Content-Type': 'application/pdf' }),
});
const other = useSite();
const plain = useSite({ '/': '<title>Plain</title>' }, { scheme: 'http' });
const rude = useSite({ '/': (request) => request.socket.destroy() }, { scheme: 'http', onion: true });
const untrusted = useSite({}, { certificate: 'untrusted' });
const misnamed = useSite({}, { certificate: 'wrong-name' });
const go = (url, more = {}) => server.call('browser_navigate', { url, ...more });
const failureOf = async (url, more = {}) => (await server.fail('browser_navigate', { url, ...more })).code;

function unusedOnion() {
  const key = generateKeyPairSync('ed25519').publicKey.export({ format: 'der', type: 'spki' }).subarray(-32);
  const checksum = createHash('sha3-256').update('.onion checksum').update(key).update('\x03').digest().subarray(0, 2);
  const digits = BigInt(`0x${Buffer.concat([key, checksum, Buffer.of(3)]).toString('hex')}`)
    .toString(32)
    .padStart(56, '0');
  return `${digits.replace(/./g, (digit) => 'abcdefghijklmnopqrstuvwxyz234567'[parseInt(digit, 32)])}.onion`;
}

describe('navigation', () => {
  it('gives the final URL and the status', async () => {
    expect(await go(site.url('/moved'))).toMatchObject({ url: site.url('/two'), title: 'Two', status: 200 });
    expect(await go(site.url('/missing'))).toMatchObject({ status: 404, title: 'Not found' });
    expect(await go(site.url('/nothing'))).toMatchObject({ status: 204, title: 'Not found', navigated: false });
    expect(await go(site.url('/empty'))).toMatchObject({ status: 500, url: site.url('/empty') });
  });

  it('takes URLs as people type them', async () => {
    expect((await go(`  ${site.origin.replace('https://', '').toUpperCase()}/one `)).url).toBe(site.url('/one'));
    expect((await go(`${site.url('/one')}#part`)).url).toBe(site.url('/one#part'));
    expect((await go(lab.onionHost.toUpperCase())).url).toBe(lab.urls.onion);
    expect((await go('data:text/html,<p>Inline')).$text).toBe('"Inline"');
    expect((await go('about:blank')).url).toBe('about:blank');
  });

  it('goes back, forward and reloads', async () => {
    await go(site.url('/one'));
    await go(site.url('/two'));
    const back = await server.call('browser_navigate_back');
    expect([back.url, back.title, back.$text]).toEqual([site.url('/one'), 'One', '"First"']);
    expect((await server.call('browser_navigate_forward')).url).toBe(site.url('/two'));
    expect((await server.fail('browser_navigate_forward')).code).toBe('no_history');
    await evaluate('document.title = "Changed"');
    expect(await server.call('browser_reload')).toMatchObject({ url: site.url('/two'), title: 'Two' });
    expect((await server.call('browser_current_url')).url).toBe(site.url('/two'));
  });

  it('waits for content that a page fetches, and follows a redirect by script', async () => {
    const shell = site.page(
      `<body>Loading<script>fetch('/late').then((r) => r.text()).then((text) => document.body.textContent = text)</script>`,
    );
    expect((await go(shell)).$text).toBe('"Content"');
    const forwarded = await go(site.page(`<body onload="location = '/missing'">Forwarding`));
    expect(forwarded).toMatchObject({ url: site.url('/missing'), title: 'Not found', status: 404 });
  });

  it('is not held up by an HTTP login box', async () => {
    expect(await go(site.url('/private'))).toMatchObject({ status: 401, dismissed_prompt: expect.any(String) });
    expect((await go(site.url('/private').replace('://', '://ada:pw@'))).$text).toBe(`"Basic ${btoa('ada:pw')}"`);
  });

  it("does not take a page's load event for that of the page it forwards to", async () => {
    const forwarder = site.page(`<body onload="location = '/missing'">`);
    for (let visit = 0; visit < 15; visit++) expect((await go(forwarder)).status).toBe(404);
  });

  it('runs a script in a document that has no root element', async () => {
    await go(site.page('<body onload="document.documentElement.remove()">'));
    expect((await server.call('browser_evaluate', { script: 'document.childElementCount' })).result).toBe(0);
  });

  it('explains a failure again when it follows its own error page', async () => {
    for (let visit = 0; visit < 5; visit++) expect(await failureOf(`https://${site.host}:4443/`)).toBe('exit_refused');
  });

  it('returns a page that never finishes as still loading', async () => {
    // Asking again goes on waiting for a page that has not begun to arrive.
    const reply = await eventually(async () => {
      const answer = await server.send('browser_navigate', { url: site.url('/endless'), timeout: 3 });
      return answer.code !== 'timeout' && answer;
    });
    expect([reply.loading, reply.status, reply.$text]).toEqual([true, 200, '"Start"']);
  });

  it('says that a page has not arrived, and lets it come', async () => {
    await go(site.url('/one'));
    expect(await failureOf(site.url('/held'), { timeout: 1 })).toBe('timeout');
    await expect.poll(() => waiting.length).toBe(1);
    waiting.pop().writeHead(200, { 'Content-Type': 'text/html' }).end('<p>At last');
    expect((await server.call('browser_wait_for', { text: 'At last' })).waited).toBe('text');
  });

  it.each([
    ['onion_invalid', () => `${lab.onionHost.replace(/^./, (letter) => (letter === 'a' ? 'b' : 'a'))}`],
    ['onion_v2', () => 'abcdefghijklmnop.onion'],
    ['onion_not_found', unusedOnion],
    ['host_not_found', () => lab.urls.unknown],
    ['exit_refused', () => `https://${site.host}:4443/`],
    ['certificate_error', () => untrusted.url()],
    ['certificate_error', () => misnamed.url()],
    ['redirect_loop', () => site.url('/loop')],
    ['connection_failed', () => rude.url()],
    ['bad_response', () => site.url('/garbled')],
    ['invalid_url', () => 'two words'],
  ])('explains %s', async (code, url) => {
    const reply = await server.fail('browser_navigate', { url: url() });
    expect(reply.code, reply.error).toBe(code);
  });

  it('never operates an error page', async () => {
    await failureOf(untrusted.url());
    expect((await server.fail('browser_click', { target: '#advancedButton' })).code).toBe('error_page');
    expect((await server.fail('browser_evaluate', { script: 'return 1' })).code).toBe('error_page');
    expect(untrusted.requests).toEqual([]);
  });

  it('keeps to HTTPS until plain HTTP is allowed', async () => {
    expect(await failureOf(plain.url('/private'))).toBe('https_only');
    // After 3 s the browser itself may ask for the bare "/" over plain HTTP.
    expect(plain.requests.filter(({ url }) => url !== '/')).toEqual([]);
    expect(await go(plain.url(), { allow_http: true })).toMatchObject({ url: plain.url(), title: 'Plain' });
  });
});

describe('the URL policy', () => {
  it('opens permitted files only, however they are spelled', async () => {
    const canary = join(server.home, 'canary.txt');
    writeFileSync(canary, 'canary-text');
    writeFileSync(
      join(server.outputDir, 'page.html'),
      `<p>Mine</p><a href="${pathToFileURL(canary)}">Out</a><input type=file><a id=later href=later.txt target=_blank>Later</a>`,
    );
    symlinkSync(canary, join(server.outputDir, 'link.txt'));
    const { href } = pathToFileURL(canary);
    for (const url of [
      href,
      ` ${href.replace('file', 'FILE')}`,
      `view-source:${href}`,
      pathToFileURL(join(server.outputDir, 'link.txt')).href,
      'about:config',
      'chrome://browser/content/browser.xhtml',
      'javascript:1',
    ]) {
      expect(await failureOf(url), url).toMatch(/^(path|url)_not_allowed$/);
      expect((await server.fail('browser_tabs', { action: 'new', url })).code).toMatch(/_not_allowed$/);
    }
    expect((await go(pathToFileURL(join(server.outputDir, 'page.html')).href)).$text).toContain('"Mine"');
    expect((await server.fail('browser_file_upload', { target: 'input', paths: [canary] })).code).toBe(
      'path_not_allowed',
    );

    expect((await server.call('browser_click', { target: 'a' })).navigation_error.code).toBe('path_not_allowed');

    // The browser loads no forbidden file, so this one becomes forbidden once it is open.
    const later = join(server.outputDir, 'later.txt');
    writeFileSync(later, 'canary-text');
    await server.call('browser_click', { target: '#later' });
    const lastTab = async () => (await server.call('browser_tabs', { action: 'list' })).tabs.at(-1);
    await expect.poll(async () => (await lastTab()).url, { timeout: 60_000 }).toContain('later.txt');
    rmSync(later);
    symlinkSync(canary, later);
    const replies = [await server.send('browser_tabs', { action: 'select', index: (await lastTab()).index })];
    for (const tool of ['snapshot', 'page_source', 'extract_text', 'take_screenshot', 'dump_page'])
      replies.push(await server.fail(`browser_${tool}`));
    replies.push(await server.fail('browser_evaluate', { script: 'document.body.textContent' }));
    expect(JSON.stringify(replies.map((reply) => reply.$raw))).not.toContain('canary-text');
    await server.call('browser_tabs', { action: 'close', index: (await lastTab()).index });
  });
});

describe('tabs and frames', () => {
  const tabs = (args) => server.call('browser_tabs', args);

  it('opens, selects and closes tabs, the last one too', async () => {
    await go(site.url('/one'));
    const opened = await tabs({ action: 'new', url: site.url('/two') });
    expect(opened).toMatchObject({
      current: 1,
      tabs: [
        { index: 0, title: 'One' },
        { index: 1, url: site.url('/two') },
      ],
    });
    expect((await tabs({ action: 'select', index: -2 })).current).toBe(0);
    expect(await evaluate('return [document.title, document.visibilityState]')).toEqual(['One', 'visible']);
    expect((await server.fail('browser_tabs', { action: 'select', index: 2 })).code).toBe('invalid_argument');
    expect(await server.call('browser_close')).toEqual({
      closed: opened.tabs[0].handle,
      remaining: [opened.tabs[1].handle],
    });
    expect((await tabs({ action: 'close' })).tabs).toMatchObject([{ url: 'about:blank' }]);
  });

  it('selects frames for selectors and scripts', async () => {
    const inner = other.page('<title>Middle</title><iframe srcdoc="<title>Inner</title><p>Deep">a</iframe>');
    await show(`<title>Top</title><iframe id=f name=n src="${inner}"></iframe>`);
    expect(await server.call('browser_frames')).toMatchObject({
      frames: [{ index: 0, id: 'f', name: 'n', src: inner }],
      count: 1,
      total: 1,
      truncated: false,
    });
    expect(await server.call('browser_frame_select', { selector: '#f' })).toEqual({ selected: '#f' });
    await server.call('browser_frame_select', { index: 0 });
    expect((await server.call('browser_extract_text')).$text).toBe('Deep');
    await server.call('browser_frame_parent');
    expect(await evaluate('document.title')).toBe('Middle');
    await server.call('browser_frame_default');
    expect(await evaluate('document.title')).toBe('Top');
  });

  it('reports a navigation inside a frame', async () => {
    const outline = await show(`<iframe src="${other.page(`<a href="${other.page('<p>Next')}">On</a>`)}"></iframe>`);
    expect(
      withoutRefs((await server.call('browser_click', { target: /link "On" \[ref=(e\d+)/.exec(outline)[1] })).$text),
    ).toBe('"Next"');
  });
});

describe('downloads and output files', () => {
  const listed = async (name) =>
    (await server.call('browser_downloads_list')).downloads.find((each) => each.name === name);

  it('saves attachments without overwriting anything, and the tab stays usable', async () => {
    await go(site.url('/one'));
    await server.call('browser_extract_text', { filename: 'r.csv' });
    const names = [];
    for (let copy = 0; copy < 2; copy++) names.push((await go(site.url('/r.csv'))).downloads[0].name);
    expect(names).toEqual(['r.csv', 'r(1).csv']);
    expect((await server.call('browser_snapshot')).$text).toBe('"First"');
    const first = await server.call('browser_download_save', { name: 'r.csv' });
    expect(await listed('r.csv')).toMatchObject({
      url: site.url('/r.csv'),
      size: 6,
      state: 'complete',
      path: first.path,
    });
    const second = await server.call('browser_download_save', { name: 'r(1).csv', filename: 'kept/second.csv' });
    expect(
      [first.path, second.path, join(server.outputDir, 'r.csv')].map((path) => readFileSync(path, 'utf8')),
    ).toEqual(['copy 1', 'copy 2', 'First']);
    expect((await server.fail('browser_extract_text', { filename: 'downloads/r.csv' })).code).toBe('path_not_allowed');
  });

  it('saves a PDF', async () => {
    const { name } = (await go(site.url('/doc.pdf'))).downloads[0];
    await server.call('browser_download_save', { name });
    expect((await server.call('browser_output_read', { filename: name, encoding: 'utf-8' })).text).toBe('%PDF-1.4');
    expect((await server.call('browser_tabs', { action: 'list' })).tabs).toHaveLength(1);
  });

  it('lists, reads and deletes output', async () => {
    mkdirSync(join(server.outputDir, 'sub'));
    const bytes = Buffer.alloc(50_000, 0xfe);
    writeFileSync(join(server.outputDir, 'sub', 'data.bin'), bytes);
    expect((await server.call('browser_output_list')).files).toContainEqual({
      name: 'data.bin',
      rel: 'sub/data.bin',
      size: 50_000,
      mtime: expect.any(Number),
    });
    const first = await server.call('browser_output_read', { filename: 'sub/data.bin' });
    const second = await server.call('browser_output_read', { filename: 'sub/data.bin', offset: first.next_offset });
    expect(Buffer.from(first.base64 + second.base64, 'base64').equals(bytes)).toBe(true);
    expect((await server.call('browser_output_delete', { filename: 'sub/data.bin' })).deleted).toBe(first.path);
    expect((await server.fail('browser_output_read', { filename: 'sub/data.bin' })).code).toBe('file_not_found');
  });

  it('dumps a page with a manifest that checks out', async () => {
    await show(
      '<title>Case</title><p>Evidence</p><iframe srcdoc=Framed></iframe><script>document.cookie = "a=1"; localStorage.k = "v"</script>',
    );
    const { artifacts, sha256, url } = await server.call('browser_dump_page', { prefix: 'case/1' });
    const read = (key) => readFileSync(artifacts[key], 'utf8');
    const manifest = JSON.parse(read('manifest'));
    for (const [key, path] of Object.entries<string>(artifacts))
      expect(sha256[key]).toBe(createHash('sha256').update(readFileSync(path)).digest('hex'));
    expect(manifest).toMatchObject({
      url,
      title: 'Case',
      status: 200,
      versions: { firefox: expect.stringMatching(`^${lab.engine}`), tor: expect.stringMatching(/^0\.4/) },
    });
    expect(Math.abs(Date.parse(manifest.captured_at) - Date.now())).toBeLessThan(60_000);
    expect(manifest.files).toHaveLength(Object.keys(artifacts).length - 1);
    for (const { name, sha256 } of manifest.files) {
      expect(
        createHash('sha256')
          .update(readFileSync(join(server.outputDir, 'case', name)))
          .digest('hex'),
      ).toBe(sha256);
    }
    expect([read('text'), JSON.parse(read('localstorage')), JSON.parse(read('cookies')).cookies[0].name]).toEqual([
      expect.stringMatching(/^Evidence\s+⟦frame \w+⟧\nFramed$/),
      { keys: ['k'], size: 1 },
      'a',
    ]);
  });
});
