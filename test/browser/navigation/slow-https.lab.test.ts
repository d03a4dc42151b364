import { expect, it, onTestFinished } from 'vitest';
import { useSharedServer } from '../../harness/shared-server.js';
import { serveSite } from '../../harness/sites.js';

const server = useSharedServer();

it('advises https:// first when the browser gave up on a slow HTTPS port because plain HTTP answered', async () => {
  const secure = await serveSite({ '/page': '<title>Secure</title>' });
  const plain = await serveSite({ '/': 'Plain' }, { scheme: 'http', host: secure.host });
  onTestFinished(async () => void (await Promise.all([secure.close(), plain.close()])));
  // No TLS handshake is answered until the port is opened.
  let open: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  const [handshake] = secure.server.listeners('connection');
  secure.server.off('connection', handshake as () => void);
  secure.server.on('connection', (socket) => void opened.then(() => handshake.call(secure.server, socket)));

  const { code, error } = await server.fail('browser_navigate', { url: plain.url('/page') });
  expect(plain.requests.map(({ url }) => url)).toEqual(['/']);
  expect(code).toBe('https_only');
  expect(error).toMatch(/slow.*https:\/\/.*allow_http/);
  expect(error).not.toContain('no working HTTPS');

  open();
  const url = plain.url('/page').replace('http:', 'https:');
  expect((await server.call('browser_navigate', { url })).title).toBe('Secure');
});
