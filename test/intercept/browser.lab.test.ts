import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useServer } from '../harness/lab-server.js';
import { lab } from '../harness/lab.js';
import { echoOverWebSocket, flowFor, inPage, INTERCEPT, siteFor } from './lab-helpers.js';

const PAGE = '<!doctype html><title>Zoë</title><h1>Héllo</h1>';
const pages = {
  '/': (_, response) =>
    response
      .writeHead(200, { 'Content-Type': 'text/html; charset=utf-8', 'Content-Encoding': 'gzip' })
      .end(gzipSync(PAGE)),
  '/echo': (request, response) => request.pipe(response),
};

describe('through the browser', () => {
  const server = useServer({ args: INTERCEPT });

  test.each([
    ['HTTPS over HTTP/2', { http2: true }, 'HTTP/2.0'],
    ['HTTPS over HTTP/1.1', {}, 'HTTP/1.1'],
    ['an onion over plain HTTP', { onion: true, scheme: 'http' }, 'HTTP/1.1'],
  ] as const)('%s is recorded with its bodies and WebSocket messages', async (_, options, version) => {
    const site = await siteFor(pages, options);
    echoOverWebSocket(site);
    expect(await server.call('browser_navigate', { url: site.url() })).toMatchObject({ status: 200, title: 'Zoë' });
    const page = await flowFor(server, site.url());
    expect(page).toMatchObject({
      request: { http_version: version },
      response: { http_version: version, body: PAGE },
      error: null,
    });
    expect(site.requests[0].rawHeaders.slice(version === 'HTTP/2.0' ? 8 : 0)).toEqual(page.request.headers.flat());

    expect(await inPage(server, `return (await fetch('/echo', { method: 'POST', body: 'pöst' })).text()`)).toBe('pöst');
    expect(await flowFor(server, site.url('/echo'))).toMatchObject({
      request: { body: 'pöst' },
      response: { body: 'pöst' },
    });

    const echoed = await inPage(
      server,
      `const socket = new WebSocket(location.origin.replace('http', 'ws') + '/live');
      const next = (type) => new Promise((resolve) => socket.addEventListener(type, resolve));
      await next('open');
      socket.send('pïng');
      const { data } = await next('message');
      socket.send(Uint8Array.of(0, 255));
      await next('message');
      socket.close(4000, 'done');
      return [data, (await next('close')).wasClean];`,
    );
    expect(echoed).toEqual(['pïng', true]);
    const { websocket } = await flowFor(server, site.url('/live'));
    expect(websocket).toMatchObject({
      message_count: 4,
      close_code: 4000,
      close_reason: 'done',
      closed_by_client: true,
    });
    const from = (client) =>
      websocket.messages.filter((message) => message.from_client === client).map(({ body }) => body);
    for (const client of [true, false]) expect(from(client)).toEqual(['pïng', { base64: 'AP8=' }]);
  });

  test.each(['untrusted', 'wrong-name'] as const)(
    'a site whose certificate is %s is refused, and that is recorded',
    async (certificate) => {
      const site = await siteFor(pages, { certificate });
      expect((await server.fail('browser_navigate', { url: site.url() })).code).toBe('certificate_error');
      const { flows } = await server.call('browser_intercept_flows', { host: site.host });
      expect(flows[0]).toMatchObject({
        request: null,
        error: { code: 'certificate_error' },
        tls_failed: { sni: site.host },
      });
      expect(site.requests).toEqual([]);
    },
  );

  test('a host with pinned keys loads', async () => {
    // Firefox pins this reserved name for its own tests.
    const site = await siteFor(pages, {
      host: `esr${lab.engine}-${process.pid}.include-subdomains.pinning.example.com`,
    });
    expect((await server.call('browser_navigate', { url: site.url() })).status).toBe(200);
  });

  test.each([
    ['HTTP/1.1 with a length', {}, { 'Content-Length': 1000 }],
    ['HTTP/1.1 in chunks', {}, {}],
    ['HTTP/2', { http2: true }, {}],
  ])('a download cut upstream reaches the page as cut: %s', async (_, options, headers) => {
    let download;
    const site = await siteFor(
      {
        ...pages,
        '/file': (_, response) =>
          (download = response).writeHead(200, { 'Content-Type': 'application/zip', ...headers }).write('part'),
        '/cut': (_, response) => response.end(void download.destroy(new Error('cut'))),
      },
      options,
    );
    await server.call('browser_navigate', { url: site.url() });
    const outcome = await inPage(
      server,
      `const reader = (await fetch('/file')).body.getReader();
      await reader.read();
      await fetch('/cut');
      return reader.read().then(() => 'whole', () => 'cut');`,
    );
    expect(outcome).toBe('cut');
    expect(await flowFor(server, site.url('/file'))).toMatchObject({
      response: { body: 'part' },
      error: { code: 'connection_broken' },
    });
  });

  test('a replay with changes shows what was sent', async () => {
    const [first, third] = [await siteFor(pages), await siteFor(pages, { http2: true })];
    await server.call('browser_navigate', { url: first.url() });
    await inPage(server, `await fetch('${third.url('/echo')}', { method: 'POST', body: 'old', mode: 'no-cors' })`);
    const { id } = await flowFor(server, third.url('/echo'));
    const replayed = await server.call('browser_intercept_replay', {
      flow_id: id,
      timeout: 100,
      body: 'newer',
      set_request_headers: { 'X-Try': '2' },
    });
    expect(replayed).toMatchObject({
      source_flow_id: id,
      status_code: 200,
      request: { method: 'POST', http_version: 'HTTP/2.0' },
    });
    expect(third.requests[1].rawHeaders.slice(8)).toEqual(replayed.request.headers.flat());
    expect(third.requests[1]).toMatchObject({ body: 'newer', headers: { 'x-try': '2' } });
    const { flows } = await server.call('browser_intercept_flows', {
      since: replayed.since,
      host: third.host,
      include_bodies: true,
    });
    expect(flows).toMatchObject([
      { id: replayed.replay_flow_id, source: 'replay', site: first.host, response: { body: 'newer' } },
    ]);

    await server.call('browser_intercept_replay', {
      flow_id: id,
      timeout: 100,
      method: 'PUT',
      http_version: 'HTTP/1.1',
      body_base64: 'AP8=',
      remove_request_headers: ['User-Agent'],
    });
    const { method, httpVersion, bodyBytes, headers } = third.requests[2];
    expect([method, httpVersion, [...bodyBytes], headers['user-agent']]).toEqual(['PUT', '1.1', [0, 255], undefined]);
  });
});
