import { expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { relayNamed } from '../../harness/own-tor.js';
import { useServer } from '../../harness/lab-server.js';

const server = useServer({ args: ['--caps', 'http-over-tor,tor-routing,pdf'] });
let answerSlowPage: (() => void) | undefined;
const site = useSite({
  '/login': sends('Welcome', { 'Set-Cookie': 'id=old' }),
  '/who': 'Who',
  '/slow': (_request, response) => (answerSlowPage = () => response.end('Slow')),
});
const renew = () => server.call('tor_new_identity', { wait: false });
const request = (path: string) => server.send('tor_http_request', { url: site.url(path), keep_cookies: true });
const seen = (path: string) => site.requests.find(({ url }) => url === path);

it('keeps the cookie of a request from the new identity that was asked for just after it', async () => {
  await server.call('tor_status', { timeout: 100 });
  await Promise.all([request('/login'), renew()]);
  await request('/who?first');
  expect(seen('/who?first').headers.cookie).toBeUndefined();
});

it('holds a request behind a new identity that waits for a slow page', async () => {
  await request('/login');
  const calls = [server.call('browser_navigate', { url: site.url('/slow') }), renew(), request('/who?held')];
  await expect.poll(() => answerSlowPage, { timeout: 100_000 }).toBeDefined();
  answerSlowPage();
  expect((await Promise.all(calls))[2].status).toBe(200);
  expect(seen('/who?held').headers.cookie).toBeUndefined();
});

it('holds requests and pages behind a change of exit', async () => {
  for (const [country_code, exit] of [
    ['DE', 'exitde'],
    ['SE', 'exitse'],
  ]) {
    const [byHttp, byBrowser] = [`/who?http-${exit}`, `/who?page-${exit}`];
    await Promise.all([
      server.call('tor_set_exit_country', { country_code }),
      request(byHttp),
      server.call('browser_navigate', { url: site.url(byBrowser) }),
    ]);
    for (const path of [byHttp, byBrowser]) expect(seen(path)?.remoteAddress, path).toBe(relayNamed(exit).address);
  }
  await server.call('tor_clear_exit_policy');
});

it('is not stopped by what printing a page with a frame leaves behind', async () => {
  await server.call('browser_navigate', { url: site.page('<h1>Framed</h1><iframe src="/who"></iframe>') });
  await server.call('browser_pdf_save');
  expect.soft((await server.call('browser_tabs', { action: 'list' })).tabs).toHaveLength(1);
  await renew();
  expect((await server.call('browser_tabs', { action: 'list' })).tabs).toMatchObject([{ url: 'about:blank' }]);
});

it('reaches sites again only once a whole new identity has succeeded', async () => {
  await request('/login');
  await server.fail('tor_new_identity', { post_signal_sleep: -1 });
  await server.call('tor_new_identity', { keep_browser_state: true, wait: false });
  expect((await request('/who?refused')).code).toBe('identity_not_renewed');
  await Promise.all([renew(), request('/who?again')]);
  expect([seen('/who?refused'), seen('/who?again').headers.cookie]).toEqual([undefined, undefined]);
});
