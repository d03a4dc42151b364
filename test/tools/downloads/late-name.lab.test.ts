// On a slow disk, the start of a page's download can come before Firefox has named it. If the site then goes silent,
// the part keeps a temporary name that no record has, and Firefox deletes it when the transfer ends.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { FIRST, filesBelow, serving, SIZE, sumOf, useFileSite } from './file-site.js';

const server = useSharedServer(OPT_IN_ARGS);
const { offer } = useFileSite();
const parts = () => filesBelow(server.outputDir).filter((path) => path.endsWith('.part'));
const inChrome = async (script: string) => (await server.call('browser_chrome_evaluate_unsafe', { script })).result;

/** Firefox asks for its downloads folder before it names a file. The next answer waits until a part has this size. */
const delayNaming = (bytes: number) =>
  inChrome(`
    const { Downloads } = ChromeUtils.importESModule('resource://gre/modules/Downloads.sys.mjs');
    const { getPreferredDownloadsDirectory } = Downloads;
    Downloads.getPreferredDownloadsDirectory = async () => {
      Object.assign(Downloads, { getPreferredDownloadsDirectory });
      const folder = await Downloads.getPreferredDownloadsDirectory();
      for (;;)
        for (const path of await IOUtils.getChildren(folder))
          if (path.endsWith('.part') && (await IOUtils.stat(path)).size >= ${bytes}) {
            gBrowser.namedLate = true;
            return folder;
          }
    };`);

async function stallBeforeNaming(name: string) {
  // Firefox writes a block of 32 KiB when the byte after it comes, so the part's size shows that the last has come.
  const cut = 4 * 32_768 + 1;
  let response;
  const url = offer(name, (request, answer) => serving({ cut, hang: true })(request, (response = answer)), {});
  await delayNaming(cut - 1);
  await server.call('browser_navigate', { url });
  expect(await inChrome('const { namedLate } = gBrowser; delete gBrowser.namedLate; return namedLate')).toBe(true);
  return { url, response, rest: FIRST.subarray(cut) };
}

it.each([
  ['goes-on', ({ response, rest }) => response.end(rest)],
  ['breaks', ({ response }) => response.destroy()],
])('saves the whole file when the site then %s', async (way, act) => {
  const stalled = await stallBeforeNaming(`${way}.zip`);
  act(stalled);
  const reply = await server.call('browser_download', { url: stalled.url });
  expect(reply).toMatchObject({ state: 'complete', bytes: SIZE, sha256: sumOf(FIRST) });
  expect(sumOf(readFileSync(reply.path))).toBe(sumOf(FIRST));
  await expect.poll(parts).toEqual([]);
});

it('leaves nothing when it is cancelled', async () => {
  const before = filesBelow(server.outputDir);
  const { url } = await stallBeforeNaming('cancelled.zip');
  await server.call('browser_download', { url, cancel: true });
  await expect.poll(() => filesBelow(server.outputDir)).toEqual(before);
});
