import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../../src/support/listen.js';
import { useSharedServer } from '../../harness/shared-server.js';
import { rigFor, sends } from './rig.js';

const { server, site, open, run, script, capture } = rigFor(useSharedServer(['--caps', 'helper-extension']));

it("runs init scripts before the page's own, in every frame, in the chosen world", async () => {
  const tell = `<script>top.postMessage([window.shared, typeof hidden, document.documentElement.dataset.mark].join(), '*')</script>`;
  const b = await site({ '/': tell });
  const a = await site({
    '/': `<script>seen = []; onmessage = (e) => seen.push(e.data)</script>${tell}
        <iframe src="${b.url()}"></iframe><iframe srcdoc="${tell}"></iframe><iframe src="data:text/html,${tell}"></iframe>`,
    '/strict': sends('text/html', 'Strict', { 'Content-Security-Policy': "script-src 'none'" }),
  });
  const script_id = await script('var shared = "é"', 'page');
  await script('var hidden = 1; document.documentElement.dataset.mark = "early"');
  await open(a.url());
  await expect.poll(() => run('return seen'), { timeout: 20_000 }).toEqual(Array(4).fill('é,undefined,early'));
  await open(a.url('/strict'));
  expect(await run('return window.shared')).toBe('é');

  expect(await server.call('browser_remove_init_script', { script_id })).toEqual({ removed: true });
  await server.call('browser_reload');
  expect(await run('return [typeof shared, document.documentElement.dataset.mark]')).toEqual(['undefined', 'early']);
});

it("runs no init script in the browser's own pages", async () => {
  const a = await site({ '/file.pdf': sends('application/pdf', '%PDF-1.4\n') });
  const broken = await site({}, { certificate: 'untrusted' });
  for (const world of ['page', 'isolated']) await script('console.log("init in " + document.documentURI)', world);
  await server.send('browser_navigate', { url: a.url('/file.pdf') });
  await server.fail('browser_navigate', { url: broken.url() });
  await open(a.url());
  const logged = JSON.stringify(await server.call('browser_console_messages')).match(/init in [^"]+/g);
  expect(logged.filter((line) => !line.endsWith('about:blank'))).toEqual(Array(2).fill(`init in ${a.url()}`));
});

it('keeps pages and init scripts from the bridge and from other loopback ports', async () => {
  let connections = 0;
  const other = createServer((_, response) => response.end()).on('connection', () => connections++);
  const otherPort = await listenOnLoopback(other);
  onTestFinished(async () => void (await once(other.close(), 'close')));
  const { bridge_port } = await server.call('browser_extension_status');
  const urls = [bridge_port, otherPort].flatMap((port) =>
    ['127.0.0.1', 'localhost'].map((host) => `http://${host}:${port}/exchange`),
  );
  // With no-cors any answer at all resolves, the bridge's 401 too.
  const tryAll = `Promise.all(${JSON.stringify(urls)}.map((url) =>
      fetch(url, { method: 'POST', mode: 'no-cors', body: '{}', signal: AbortSignal.timeout(1000) }).then(() => 'reached', () => 'failed')))`;
  const a = await site({ '/': `<script>tried = ${tryAll}</script>` });
  await script(`${tryAll}.then((results) => (document.title = results.join()))`);
  await open(a.url());
  expect(await run('return tried')).toEqual(Array(4).fill('failed'));
  await expect.poll(() => run('return document.title'), { timeout: 20_000 }).toBe('failed,failed,failed,failed');
  expect(connections).toBe(0);
  expect((await fetch(urls[0], { method: 'POST', body: '{}' })).status).toBe(401);
});

it('patches nothing in a page, and takes no entry from one', async () => {
  const a = await site();
  const look =
    'return [Object.getOwnPropertyNames(window).sort(), String(fetch), String(XMLHttpRequest.prototype.send)]';
  await open(a.url());
  const before = await run(look);
  const { capture_id } = await server.call('browser_network_capture_start', { patterns: [`${a.origin}/forged`] });
  await server.call('browser_reload');
  expect(await run(look)).toEqual(before);
  expect(before[1]).toContain('[native code]');
  const forged = {
    captureId: capture_id,
    key: 'k',
    requestId: '1',
    method: 'GET',
    url: a.url('/forged'),
    status: 200,
  };
  await run(`postMessage(${JSON.stringify(forged)}, '*'); await new Promise((done) => (onmessage = done))`);
  expect(await server.call('browser_network_capture_stop', { capture_id })).toMatchObject({ total: 0 });
});

it('leaves each site its own circuit', async () => {
  await capture();
  const circuits = [];
  for (const each of [await site(), await site()]) {
    await open(each.url());
    circuits.push((await server.call('tor_site_circuit')).circuit_id);
  }
  expect(new Set(circuits).size).toBe(2);
});
