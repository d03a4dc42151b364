import { expect, it } from 'vitest';
import { useServer } from '../harness/lab-server.js';
import { lab } from '../harness/lab.js';

const server = useServer({ args: ['--prestart'] });
const broken = useServer({ args: ['--prestart'], tbbRoot: '/no/such/folder' });

it('starts tor and the browser with no call, and the first call uses them', async () => {
  await expect.poll(server.stderr, { timeout: 90_000 }).toContain('The browser is up');
  expect((await server.call('browser_navigate', { url: lab.urls.onion })).status).toBe(200);
  expect(server.stderr().match(/The browser is up/g)).toHaveLength(1);
});

it('goes on serving when that start fails, and the first call gives the cause', async () => {
  await expect.poll(broken.stderr, { timeout: 30_000 }).toContain('--prestart failed');
  expect((await broken.fail('browser_title')).error).toContain('/no/such/folder');
});
