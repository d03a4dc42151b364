import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useSharedServer } from '../../harness/shared-server.js';
import { entryAt, fetchText, PIXEL, redirectsTo, rigFor, sends } from './rig.js';

const { server, site, open, run, route, capture, offline } = rigFor(useSharedServer(['--caps', 'helper-extension']));

it('mocks a document and its parts on their own URLs, with no stream through tor', async () => {
  const a = await site();
  const body = '<title>Zoë</title><img id=i src=/i.png><script src=/s.js></script><a href=/next>Next</a>';
  await route({ pattern: `${a.origin}/*`, body, content_type: 'text/html', status: 201 });
  await route({ pattern: `${a.origin}/i.png`, body_base64: PIXEL.toString('base64'), priority: 1 });
  await route({
    pattern: `*://${a.host}/s.js`,
    body: 'ran = 1',
    headers: { 'content-type': 'text/javascript' },
    priority: 1,
  });
  await route({ pattern: `${a.origin}/empty`, body: '', status: 404, headers: { 'X-A': 'b' }, priority: 1 });
  const stop = await capture();
  expect(await open(a.url('/doc'))).toMatchObject({ url: a.url('/doc'), title: 'Zoë', status: 201 });
  expect(await run('return [i.naturalWidth, ran, location.href]')).toEqual([1, 1, a.url('/doc')]);
  expect(await run(`const r = await fetch('/empty'); return [r.status, r.headers.get('x-a'), await r.text()]`)).toEqual(
    [404, 'b', ''],
  );
  expect(entryAt((await stop()).entries, '/doc')).toMatchObject({ status_code: 201, response_body: body });
  const clicked = await server.call('browser_click', { target: 'a' });
  expect(clicked).toMatchObject({ url: a.url('/next'), status: 201 });
  expect(clicked.pending_requests).toBeUndefined();
  expect(a.requests).toEqual([]);
  expect(await server.fail('tor_site_circuit', { site: a.host })).toMatchObject({ code: 'no_circuit' });
});

it('mocks a download', async () => {
  const a = await site();
  await route({ pattern: `${a.origin}/i.png`, body_base64: PIXEL.toString('base64') });
  const { path } = await server.call('browser_download', { url: a.url('/i.png') });
  expect([readFileSync(path), a.requests]).toEqual([PIXEL, []]);
});

it('mocks across origins, for workers, and when the browser upgrades to HTTPS', async () => {
  const a = await site({
    '/w.js': sends(
      'text/javascript',
      `onconnect = async (e) => e.ports[0].postMessage(await (await fetch('/api')).text())`,
    ),
  });
  const b = await site();
  await route({ pattern: '*://*/api', body: 'mocked' });
  await route({ pattern: `http://${b.host}/plain`, body: '<title>Upgraded</title>', content_type: 'text/html' });
  await open(a.url());
  expect(await run(fetchText(b.url('/api')))).toBe('mocked');
  expect(
    await run(`return new Promise((done) => (new SharedWorker('/w.js').port.onmessage = (e) => done(e.data)))`),
  ).toBe('mocked');
  expect(await open(`http://${b.host}/plain`)).toMatchObject({ title: 'Upgraded' });
  expect(b.requests).toEqual([]);
});

it('fails a mocked request that needs a CORS preflight, which would crash the browser', async () => {
  const [a, b] = [await site({ '/away': (...args) => redirectsTo(b.url('/api'), 303)(...args) }), await site()];
  await route({ pattern: '*://*/api', body: 'mocked' });
  await route({ pattern: `${b.origin}/old`, redirect_url: b.url('/api') });
  await open(a.url());
  const post = (type: string) => ({ method: 'POST', body: '{}', headers: { 'Content-Type': type } });
  const json = post('application/json');
  expect(await run(fetchText('/api', json))).toBe('mocked');
  expect(await run(fetchText(b.url('/api'), { ...post('text/plain'), credentials: 'include' }))).toBe('mocked');
  const headers = [{ 'X-A': '1' }, { 'User-Agent': 'a' }, { Accept: '"' }, { 'Accept-Language': '/' }];
  const attempts = [
    ...[json, { method: 'PUT' }, ...headers.map((each) => ({ headers: each }))].map((init) => [b.url('/api'), init]),
    ...[b.url('/old'), '/away'].map((url) => [url, json]),
    [b.url('/old'), { ...json, redirect: 'error' }],
  ];
  const outcomes = await run(`
      const xhr = new XMLHttpRequest();
      xhr.upload.onprogress = () => {};
      xhr.open('POST', '${b.url('/api')}');
      await new Promise((done) => ((xhr.onloadend = done), xhr.send('a')));
      const tries = ${JSON.stringify(attempts)}.map((args) => fetch(...args).then((r) => r.status, () => 0));
      return [xhr.status, ...(await Promise.all(tries))];`);
  expect(outcomes).toEqual(Array(attempts.length + 1).fill(0));
  expect(b.requests).toEqual([]);
});

it('tries routes by priority, then age, and lists and removes them', async () => {
  const a = await site({ '/x': sends('text/plain', 'real', { 'Cache-Control': 'max-age=600' }) });
  await open(a.url());
  expect(await run(fetchText('/x'))).toBe('real');
  const pattern = `${a.origin}/x`;
  await route({ pattern: `https://${a.host}:1/x`, body: 'other port', priority: 9 });
  const older = await route({ pattern, body: 'older' });
  await route({ pattern, body: 'newer' });
  expect(await run(fetchText('/x'))).toBe('older');
  const block = await route({ pattern, block: true, priority: 5 });
  expect(await run(fetchText('/x'))).toBe('failed');

  const { routes, total } = await server.call('browser_route_list', { offset: 1, limit: 2 });
  expect(total).toBe(4);
  const saved = await server.call('browser_route_list', { filename: 'routes.json' });
  expect(JSON.parse(readFileSync(saved.path, 'utf8')).routes.slice(1, 3)).toEqual(routes);
  expect(routes[0]).toMatchObject({ route_id: block, mode: 'block', status: null });
  expect(routes[1]).toEqual({
    ...{ route_id: older, pattern, mode: 'mock', priority: 0, status: 200, body_size: 5, content_type: 'text/plain' },
    ...{ headers: null, redirect_url: null, set_request_headers: null, remove_request_headers: null },
    ...{ set_response_headers: null, remove_response_headers: null },
  });
  expect(await server.call('browser_unroute', { route_id: block })).toEqual({ removed: 1 });
  expect(await server.call('browser_unroute', { pattern })).toEqual({ removed: 2 });
  expect(await server.call('browser_unroute', { pattern })).toEqual({ removed: 0 });
  expect(await run(fetchText('/x'))).toBe('real');
});

it('redirects, keeping the method and body, and leaves the target alone', async () => {
  const a = await site({ '/new': '<title>New</title>' });
  await route({ pattern: `${a.origin}/*`, redirect_url: a.url('/new') });
  expect(await open(a.url('/old'))).toMatchObject({ url: a.url('/new'), title: 'New', status: 200 });
  await run(fetchText('/post', { method: 'POST', body: 'kept' }));
  const seen = a.requests.map(({ method, url, body }) => `${method} ${url} ${body}`);
  expect(seen.filter((line) => !line.startsWith('GET /new'))).toEqual(['POST /new kept']);
});

it('rewrites headers for the matching URL alone, and only while the route lasts', async () => {
  const b = await site();
  const a = await site({
    '/h': sends('text/plain', 'h', { 'X-Old': '1', 'Cache-Control': 'max-age=600' }),
    '/away': redirectsTo(b.url()),
  });
  await open(a.url());
  const route_id = await route({
    pattern: `${a.origin}/*`,
    ...{ set_request_headers: { 'X-Token': 'for a' }, remove_request_headers: ['accept-LANGUAGE'] },
    ...{ set_response_headers: { 'X-New': '2' }, remove_response_headers: ['x-old'] },
  });
  const stop = await capture();
  const readHeaders = `const { headers } = await fetch('/h'); return [headers.get('x-old'), headers.get('x-new')]`;
  expect(await run(readHeaders)).toEqual([null, '2']);
  expect(a.requests.at(-1).headers['x-token']).toBe('for a');
  expect(a.requests.at(-1).headers).not.toHaveProperty('accept-language');
  expect(entryAt((await stop()).entries, '/h')).toMatchObject({
    request_headers: { 'X-Token': 'for a' },
    response_headers: { 'X-New': '2' },
  });
  await run(fetchText('/away', { mode: 'no-cors' }));
  await open(a.url('/away'));
  expect(b.requests.map(({ headers }) => [headers['x-token'], 'accept-language' in headers])).toEqual([
    [undefined, true],
    [undefined, true],
  ]);
  await server.call('browser_unroute', { route_id });
  await open(a.url());
  expect(await run(readHeaders)).toEqual(['1', null]);
});

it('fails a blocked navigation with the reason, also after a redirect', async () => {
  const b = await site();
  const a = await site({ '/away': redirectsTo(b.url()) });
  const id = await route({ pattern: `*://${b.host}/*`, block: true });
  for (const url of [b.url('/#part'), `http://${b.host}/`, a.url('/away')]) {
    const failure = await server.fail('browser_navigate', { url });
    expect(failure).toMatchObject({ code: 'route_blocked', error: expect.stringContaining(id) });
  }
  expect(b.requests).toEqual([]);
});

it('sends nothing while offline, still mocks, and comes back', async () => {
  const a = await site();
  await open(a.url());
  await route({ pattern: `${a.origin}/mock`, body: 'mocked' });
  expect(await offline()).toEqual({ state: 'offline' });
  expect(await run(fetchText('/real'))).toBe('failed');
  expect(await run(fetchText('/mock'))).toBe('mocked');
  expect(await run('return navigator.onLine')).toBe(true);
  expect(await server.fail('browser_navigate', { url: a.url('/real') })).toMatchObject({ code: 'offline' });
  expect(a.requests).toHaveLength(1);
  await server.call('browser_network_state_set', { state: 'online' });
  expect(await open(a.url())).toMatchObject({ status: 200 });
});
