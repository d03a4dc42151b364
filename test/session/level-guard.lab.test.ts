import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { levelPrefs } from '../../src/browser/protections/security-level.js';
import { useSite } from '../harness/browsing.js';
import { type LabServerOptions, startServer } from '../harness/lab-server.js';
import type { TestServer } from '../harness/server.js';

const PAGE = `<!doctype html><p id=text>Untouched</p><script>text.textContent = 'Rewritten'</script>
  <form action=/sent><input name=q><button>Send</button></form>`;
const secure = useSite({ '/': PAGE, '/sent': '<p>Thanks</p>' });
const plain = useSite({ '/': PAGE }, { scheme: 'http' });
const folder = mkdtempSync(join(tmpdir(), 'levels-'));
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

async function withServer(options: LabServerOptions, work: (server: TestServer) => Promise<void>) {
  const server = await startServer(options);
  await work(server).finally(() => server.close());
}

async function expectSafest(server: TestServer) {
  expect((await server.call('browser_navigate', { url: secure.url() })).$text).toContain('Untouched');
  expect((await server.call('browser_evaluate', { script: 'document.forms.length' })).result).toBe(1);
  await server.call('browser_type', { target: 'input', text: 'word' });
  expect((await server.call('browser_click', { target: 'button' })).url).toBe(secure.url('/sent?q=word'));
  expect((await server.call('browser_snapshot')).$text).toContain('Thanks');
}

function profileWith(file: string, prefs: object) {
  const profile = mkdtempSync(join(folder, 'profile-'));
  const lines = Object.entries(prefs).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, file), `// Mozilla User Preferences\n${lines.join('')}`);
  return ['--profile-mode', 'persistent', '--profile-path', profile];
}

it("blocks scripts at Safest, and then gives a profile its user's Safer back", async () => {
  const profile = profileWith('prefs.js', levelPrefs('safer'));
  await withServer({ args: [...profile, '--security-level', 'safest'] }, expectSafest);
  await withServer({ args: profile }, async (server) => {
    const first = await server.call('browser_navigate', { url: secure.url() });
    expect(first.$text).toContain('Rewritten');
    expect(first.notices.join()).toContain('safer security level');
    expect((await server.call('browser_navigate', { url: plain.url(), allow_http: true })).$text).toContain(
      'Untouched',
    );
  });
});

it('blocks scripts at Safest under a host list', async () => {
  const args = ['--security-level', 'safest', '--allowed-hosts', secure.host];
  await withServer({ args }, expectSafest);
});

it('refuses to browse when the level reads Safest but scripts run', async () => {
  // Add-ons are kept off a restricted domain, so to the check NoScript seems to do nothing.
  const args = [
    ...profileWith('user.js', { 'extensions.webextensions.restrictedDomains': '"security-level.invalid"' }),
    '--security-level',
    'safest',
  ];
  await withServer({ args }, async (server) => {
    expect(await server.fail('browser_navigate', { url: secure.url('/never') })).toMatchObject({
      code: 'security_level_unconfirmed',
      error: expect.stringContaining('was not blocked'),
    });
  });
  expect(secure.requests.map(({ url }) => url)).not.toContain('/never');
});
