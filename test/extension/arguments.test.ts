import { afterAll, beforeAll, expect, it } from 'vitest';
import { spawnServer, type TestServer } from '../harness/server.js';

let server: TestServer;
beforeAll(async () => {
  const args = ['--caps', 'helper-extension', '--blocked-hosts', 'blocked.test', '--tbb-root', 'no-such-bundle'];
  server = await spawnServer({ args });
}, 60_000);
afterAll(() => server.close());

it.for([
  [{}, 'invalid_argument'],
  [{ body: '', block: true }, 'invalid_argument'],
  [{ block: true, status: 404 }, 'invalid_argument'],
  [{ body: '', status: 101 }, 'invalid_argument'],
  [{ body_base64: '!' }, 'invalid_argument'],
  [{ body: '', content_type: 'a\r\nb: c' }, 'invalid_argument'],
  [{ set_request_headers: { 'X-A': 'a\r\nb: c' } }, 'invalid_argument'],
  [{ set_request_headers: { Host: 'b.test' } }, 'invalid_argument'],
  [{ remove_request_headers: ['content-length'] }, 'invalid_argument'],
  [{ redirect_url: '/relative' }, 'invalid_argument'],
  [{ redirect_url: 'about:blank' }, 'invalid_argument'],
  [{ redirect_url: 'https://www.blocked.test/' }, 'host_not_allowed'],
  [{ body: '', status: 302, headers: { location: '//blocked.test/' } }, 'host_not_allowed'],
  [{ set_response_headers: { Location: 'http:blocked.test' } }, 'host_not_allowed'],
] as const)('browser_route refuses %j', async ([input, code]) => {
  expect(await server.fail('browser_route', { pattern: '*://a.test/*', ...input })).toMatchObject({ code });
  expect(await server.call('browser_route_list')).toMatchObject({ total: 0 });
});

it.for([
  ['browser_unroute', {}, 'invalid_argument'],
  ['browser_unroute', { route_id: 'a', pattern: '*' }, 'invalid_argument'],
  ['browser_add_init_script', { source: ' ' }, 'invalid_argument'],
  ['browser_add_init_script', { source: 'if (' }, 'invalid_argument'],
  ['browser_remove_init_script', { script_id: 'a' }, 'unknown_script'],
  ['browser_network_capture_start', { patterns: [] }, 'invalid_argument'],
  ['browser_network_capture_start', { patterns: ['a.test'] }, 'invalid_argument'],
  ['browser_network_capture_stop', { capture_id: 'a' }, 'unknown_capture'],
] as const)('%s refuses %j', async ([tool, input, code]) => {
  expect(await server.fail(tool, input)).toMatchObject({ code });
});

it('keeps a capture running when its file name is refused, and gives a status with no browser', async () => {
  const { capture_id } = await server.call('browser_network_capture_start');
  await server.fail('browser_network_capture_stop', { capture_id, filename: '../outside.json' });
  expect(await server.call('browser_extension_status')).toMatchObject({
    ...{ installed: false, bridge_connected: false, captures_active: 1 },
    problem: expect.stringContaining('no-such-bundle'),
  });
});
