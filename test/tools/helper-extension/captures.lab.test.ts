import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { useSharedServer } from '../../harness/shared-server.js';
import { entryAt, fetchText, PIXEL, redirectsTo, rigFor, sends } from './rig.js';

const residentBytes = (pid: number) =>
  1024 * Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);

const { server, site, open, run, capture } = rigFor(useSharedServer(['--caps', 'helper-extension']));

it('captures documents, images, scripts and redirects as the site sent them', async () => {
  const image = Buffer.concat([PIXEL, randomBytes(200_000)]);
  const html = '<meta charset=utf-8><title>Zoë</title><img id=i src=/i.png><script src=/s.js></script>';
  const a = await site({
    '/old': redirectsTo('/doc'),
    '/doc': html,
    '/i.png': sends('image/png', image),
    '/s.js': sends('text/javascript', gzipSync('window.ran = 1'), { 'Content-Encoding': 'gzip' }),
  });
  const stop = await capture({ patterns: [`${a.origin}/*`] });
  await open(a.url('/old'));
  expect(await run('return [i.naturalWidth, window.ran]')).toEqual([1, 1]);

  const saved = await stop({ filename: 'capture.json' });
  expect(saved.preview).toEqual({ url: a.url('/old'), method: 'GET', status_code: 302 });
  const { entries } = JSON.parse(readFileSync(saved.path, 'utf8'));
  expect(Buffer.from(entryAt(entries, '/i.png').response_body.base64, 'base64').equals(image)).toBe(true);
  expect(entryAt(entries, '/s.js').response_body).toBe('window.ran = 1');
  expect(entryAt(entries, '/old')).toMatchObject({ response_headers: { Location: '/doc' }, response_body: null });
  expect(entryAt(entries, '/doc')).toEqual({
    ...{ request_id: expect.any(String), method: 'GET', url: a.url('/doc'), resource_type: 'main_frame' },
    request_headers: expect.objectContaining({ 'User-Agent': a.requests[0].headers['user-agent'] }),
    ...{ request_body: null, request_body_truncated: false, status_code: 200, from_cache: false },
    response_headers: expect.objectContaining({ 'Content-Type': 'text/html; charset=utf-8' }),
    ...{ response_body: html, response_body_truncated: false },
    ...{ started_at: expect.closeTo(Date.now(), -6), completed_at: expect.closeTo(Date.now(), -6) },
    ...{ error: null, ip: null, source: 'webrequest', page_id: null },
  });
});

it('captures request bodies exactly, and the site still gets them', async () => {
  const a = await site({
    '/': '<form method=post action=/form><input name=a value="1 é"><input name=b><input name=a value=3><button>Go',
    ...Object.fromEntries(['/xhr', '/multi', '/blob', '/form'].map((path) => [path, 'ok'])),
  });
  await open(a.url());
  const stop = await capture();
  await run(`
      const xhr = new XMLHttpRequest();
      xhr.open('PUT', '/xhr', false);
      xhr.send('{"a":"é"}');
      const form = new FormData();
      form.append('file', new File([new Uint8Array([0, 255, 1])], 'f.bin'));
      await fetch('/multi', { method: 'POST', body: form });
      await fetch('/blob', { method: 'POST', body: new Blob([new Uint8Array(2e6).map((_, i) => i % 251)]) });`);
  await server.call('browser_click', { target: 'button' });
  const { entries } = JSON.parse(readFileSync((await stop({ filename: 'posts.json' })).path, 'utf8'));
  for (const path of ['/xhr', '/multi', '/blob', '/form']) {
    const { request_body: body, request_body_truncated } = entryAt(entries, path);
    const bytes = typeof body === 'string' ? Buffer.from(body) : Buffer.from(body.base64, 'base64');
    const { bodyBytes } = a.requests.find(({ url }) => url === path);
    expect([path, request_body_truncated, bytes.length > 0, bytes.equals(bodyBytes)]).toEqual([
      path,
      false,
      true,
      true,
    ]);
  }
});

it('returns every finished request at a stop, in pages, and marks the unfinished and the failed', async () => {
  const a = await site({
    '/n': (request, response) => response.end(request.url),
    '/endless': (_, response) => response.writeHead(200, { 'Content-Type': 'text/plain' }).write('so far'),
    '/cut': (_, response) => response.writeHead(200, { 'Content-Length': 99 }).write('part', () => response.destroy()),
  });
  await open(a.url());
  const stop = await capture({ patterns: [`*://${a.host}/n?*`] });
  const stopOthers = await capture({ patterns: [`${a.origin}/endless`, `${a.origin}/cut`] });
  const stopBare = await capture({ patterns: [`${a.origin}/n?0`], capture_response_body: false });
  await run(`
      await (await fetch('/endless')).body.getReader().read();
      await fetch('/cut').then((r) => r.text()).catch(() => {});
      for (let n = 0; n < 30; n += 3) await Promise.all([0, 1, 2].map(async (k) => (await fetch('/n?' + (n + k))).text()));`);
  const first = await stop({ limit: 10 });
  expect(first).toMatchObject({ count: 10, total: 30, truncated: true, next_offset: 10 });
  const entries = [...first.entries, ...(await stop({ offset: 10 })).entries];
  expect(new Set(entries.map((entry) => entry.completed_at && entry.response_body))).toEqual(
    new Set(Array.from({ length: 30 }, (_, n) => `/n?${n}`)),
  );
  expect((await stopOthers()).entries).toMatchObject([
    { response_body: 'so far', response_body_truncated: true, completed_at: null },
    { response_body_truncated: true, error: expect.stringMatching(/^NS_/) },
  ]);
  expect((await stopBare()).entries).toMatchObject([{ status_code: 200, response_body: null }]);
});

it('cuts bodies at max_body_bytes and no sooner', async () => {
  const a = await site({ '/five': sends('text/plain', '12345'), '/six': sends('text/plain', '123456') });
  await open(a.url());
  const stop = await capture({ patterns: [`${a.origin}/five`, `${a.origin}/six`], max_body_bytes: 5 });
  expect(await run(fetchText('/five', { method: 'POST', body: 'abcdef' }))).toBe('12345');
  expect(await run(fetchText('/six'))).toBe('123456');
  expect((await stop()).entries).toMatchObject([
    { request_body: 'abcde', request_body_truncated: true, response_body: '12345', response_body_truncated: false },
    { response_body: '12345', response_body_truncated: true },
  ]);
});

it('passes a 50 MB response to the page whole, and keeps only its start', async () => {
  const big = randomBytes(50_000_000);
  const a = await site({ '/big': sends('application/octet-stream', big) });
  await open(a.url());
  const stop = await capture({ patterns: [`${a.origin}/big`], max_body_bytes: 1_000_000 });
  const before = residentBytes(server.pid);
  const digest = await run(`
      const hash = await crypto.subtle.digest('SHA-256', await (await fetch('/big')).arrayBuffer());
      return new Uint8Array(hash).toHex();`);
  expect(digest).toBe(createHash('sha256').update(big).digest('hex'));
  const [entry] = JSON.parse(readFileSync((await stop({ filename: 'big.json' })).path, 'utf8')).entries;
  expect(entry.response_body_truncated).toBe(true);
  expect(Buffer.from(entry.response_body.base64, 'base64').equals(big.subarray(0, 1_000_000))).toBe(true);
  expect(residentBytes(server.pid) - before).toBeLessThan(big.length);
});
