import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { describeBundle, NOSCRIPT_ID } from '../../src/bundle/layout.js';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { OwnedProcess } from '../../src/support/processes/owned-process.js';
import { lab } from '../harness/lab.js';
import type { TestServer } from '../harness/server.js';
import { startXvfb } from '../harness/xvfb.js';
import { eventually, serverForTest } from '../harness/own-tor.js';
import { differences, serveProbe, type Sight } from './probe-site.js';

let screen: Awaited<ReturnType<typeof startXvfb>>;
let byHand: Sight;
let popUpByHand: Sight;

// A user's settings that must not show through.
const environment = () => ({ DISPLAY: screen.display, TZ: 'Asia/Tokyo' });

beforeAll(async () => {
  screen = await startXvfb();
  const bundle = describeBundle(lab.tbbRoot);
  const home = mkdtempSync(join(tmpdir(), 'tbm-by-hand-'));
  mkdirSync(join(home, 'profile', 'extensions'), { recursive: true });
  copyFileSync(bundle.noscript, join(home, 'profile', 'extensions', `${NOSCRIPT_ID}.xpi`));
  const probe = await serveProbe();
  const tor = { TOR_PROVIDER: 'none', TOR_SOCKS_HOST: '127.0.0.1', TOR_SOCKS_PORT: String(lab.socksPort) };
  const browser = new OwnedProcess(
    bundle.browserBinary,
    ['--profile', join(home, 'profile'), '--no-remote', probe.url()],
    {
      cwd: bundle.browserDir,
      env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, ...environment(), ...tor },
    },
  );
  try {
    // The page can load before the new window has its letterbox and the focus.
    byHand = await eventually(async () => {
      const sight = await probe.look();
      return sight.focus && Number(sight['window.innerHeight']) % 50 === 0 && sight;
    });
    popUpByHand = await probe.popUp();
  } finally {
    await Promise.all([browser.stop(), probe.close()]);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
});
afterAll(() => screen.stop());

async function drive(args: string[]) {
  const server = await serverForTest({ args, env: environment() });
  const probe = await serveProbe();
  onTestFinished(probe.close);
  await server.call('browser_navigate', { url: probe.url() });
  return { server, probe };
}

it('differs from the same bundle started by hand only in navigator.webdriver, while tools read the page', async () => {
  const { server, probe } = await drive([]);
  const readers = 'snapshot take_screenshot page_source extract_text extract_readable extract_forms storage_state';
  for (const name of readers.split(' ')) await server.call(`browser_${name}`);
  await server.call('browser_anonymity_audit');

  expect(Object.keys(byHand).length).toBeGreaterThanOrEqual(70);
  expect(differences(byHand, await probe.look())).toEqual({ 'navigator.webdriver': [false, true] });
  expect([popUpByHand, await probe.popUp()]).toEqual([{ popUpBlocked: true }, { popUpBlocked: true }]);
});

it('shows what each opt-in group adds', async () => {
  const { server, probe } = await drive(['--caps', OPT_IN_GROUPS.join()]);
  const uses: Record<string, (server: TestServer) => Promise<unknown>> = {
    'every group on, none used': async () => undefined,
    highlight: ({ call }) => call('browser_highlight', { target: 'h1' }),
    'tor-routing': ({ call }) => call('tor_exclude_exit_countries', { country_codes: ['fi'] }),
    archive: ({ call }) => call('browser_archive_page'),
    pdf: ({ call }) => call('browser_pdf_save', { filename: 'probe.pdf' }),
    'helper-extension: capture': ({ call }) => call('browser_network_capture_start'),
    'helper-extension: route': ({ call }) =>
      call('browser_route', {
        pattern: probe.url('/report').replace(/:\d+/, ''),
        set_request_headers: { 'X-Added': '1' },
      }),
    vision: ({ call }) => call('browser_resize', { width: 820, height: 640 }),
  };
  const added = {};
  let before = { ...byHand, 'navigator.webdriver': true };
  for (const [name, use] of Object.entries(uses)) {
    await use(server);
    const now = await probe.look();
    added[name] = Object.keys(differences(before, now));
    before = now;
  }
  expect(added).toEqual({
    'every group on, none used': ['tls.signatures'],
    highlight: [],
    'tor-routing': [],
    archive: [],
    pdf: ['events'],
    'helper-extension: capture': [],
    'helper-extension: route': ['headers.fetch'],
    vision: expect.arrayContaining(['window.innerWidth', 'window.innerHeight']),
  });
});
