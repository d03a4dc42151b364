import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { spawnServer } from '../../harness/server.js';

const folder = mkdtempSync(join(tmpdir(), 'logins-'));
const file = join(folder, 'state.json');
afterAll(() => rmSync(folder, { recursive: true }));

describe('--storage-state', () => {
  const site = useSite({ '/': '<p>Home' });
  const server = useServer(() => {
    const cookies = [
      { name: 'id', value: 'hunter2', url: site.url() },
      { name: 'old', value: '1', domain: site.host, expirationDate: 5 },
    ];
    const origins = [{ origin: site.origin, localStorage: [{ name: 'user', value: 'ada' }] }];
    writeFileSync(file, JSON.stringify({ cookies, origins }));
    return { args: ['--storage-state', file, '--allowed-root', folder, '--unsafe'] };
  });
  const closeBrowser = () => server.call('browser_run_node_unsafe', { code: 'await session.runningBrowser.close()' });
  async function visit() {
    const { notices = [] } = await server.call('browser_navigate', { url: site.url() });
    const { result } = await server.call('browser_evaluate', { script: 'localStorage.getItem("user")' });
    const { cookie } = site.requests.findLast(({ url }) => url === '/').headers;
    return { cookie, user: result, notices: notices.join(' ') };
  }

  it('signs the first request in, and says what it skipped', async () => {
    const notices = expect.stringMatching(/Cookies: 1\. Origins with storage: 1\. Skipped cookies: 1 \(it has expired/);
    expect(await visit()).toEqual({ cookie: 'id=hunter2', user: 'ada', notices });
    expect(server.stderr()).not.toMatch(new RegExp(`hunter2|${site.host}`));
  });

  it('keeps the file from tools', async () => {
    expect((await server.fail('browser_set_storage_state', { filename: file })).code).toBe('path_not_allowed');
  });

  it('signs a restarted browser in, but not after a new identity', async () => {
    await closeBrowser();
    expect(await visit()).toMatchObject({ cookie: 'id=hunter2', user: 'ada' });
    expect(JSON.stringify(await server.call('tor_new_identity', { wait: false }))).toMatch(/--storage-state are gone/);
    expect(await visit()).toMatchObject({ cookie: undefined, user: null });
    await closeBrowser();
    expect(await visit()).toMatchObject({ cookie: undefined, user: null });
  });

  it('stops start-up at a file that it cannot read', async () => {
    writeFileSync(file, 'id=hunter2');
    await expect(spawnServer({ args: ['--storage-state', file] })).rejects.toThrow(
      /--storage-state: .*no known format/,
    );
  });
});
