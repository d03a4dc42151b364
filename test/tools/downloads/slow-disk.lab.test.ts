// Firefox looks for its downloads folder on the disk before it names a page's download, while the bytes already come.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { sends } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { FIRST, filesBelow, sumOf, useFileSite } from './file-site.js';

const server = useSharedServer(OPT_IN_ARGS);
const { offer } = useFileSite();

const withDownloadsModule = (script: string) =>
  server.call('browser_chrome_evaluate_unsafe', {
    script: `const { Downloads } = ChromeUtils.importESModule('resource://gre/modules/Downloads.sys.mjs'); ${script}`,
  });

beforeAll(() =>
  withDownloadsModule(`
    const lookUp = (gBrowser.realLookUp = Downloads.getPreferredDownloadsDirectory);
    Downloads.getPreferredDownloadsDirectory = () =>
      new Promise((resolve) => setTimeout(resolve, 1000)).then(() => lookUp.call(Downloads));`),
);
afterAll(() =>
  withDownloadsModule('Downloads.getPreferredDownloadsDirectory = gBrowser.realLookUp; delete gBrowser.realLookUp;'),
);

it.each([
  ['direct.zip', (url) => url],
  ['redirected.zip', (url) => offer('link', sends('', { Location: url }, 302))],
  ['fragment.zip', (url) => `${url}#page=2`],
])('reports and resumes a download that breaks at once: %s', async (name, addressOf) => {
  const reply = await server.call('browser_navigate', { url: addressOf(offer(name, { cut: 10 }, {})) });
  expect(reply).toMatchObject({ navigated: false, downloads: [{ name }] });
  expect(reply).not.toHaveProperty('dialog');
  expect((await server.call('browser_download_save', { name })).sha256).toBe(sumOf(FIRST));
});

it('counts and keeps the first bytes of a download that then goes silent', async () => {
  const url = offer('stalls.zip', { cut: 150_000, hang: true });
  await server.call('browser_navigate', { url });
  const bytes = async () => (await server.call('browser_download', { url, timeout: 0.1 })).bytes;
  await expect.poll(bytes).toBeGreaterThan(100_000);
  const parts = () => filesBelow(server.outputDir).filter((path) => path.endsWith('.part'));
  await expect.poll(parts).toEqual([expect.stringMatching(/stalls\.[^/]+$/)]);
  await server.call('browser_download', { url, cancel: true });
});
