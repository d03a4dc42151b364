import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { fetchGeckodriver } from '../../../src/browser/link/fetch-geckodriver.js';
import { resolveConfig } from '../../../src/cli/settings/resolve-config.js';
import { Session } from '../../../src/session/session.js';
import { createLogger } from '../../../src/support/log.js';
import { lab } from '../../harness/lab.js';
import { serveSite } from '../../harness/sites.js';
import { tempFolder, tempHome } from '../../harness/temp-folder.js';
import { geckodriverArchive } from '../../bundle/archives.js';

test('geckodriver comes through tor, within the host rules, and is kept only with the pinned sum', async () => {
  const home = tempHome();
  const { archive, sha256 } = geckodriverArchive();
  const files = await serveSite((_request, response) => response.end(archive), { scheme: 'http' });
  const blocked = await serveSite({}, { scheme: 'http' });
  const untrusted = await serveSite((_request, response) => response.end(archive), { certificate: 'untrusted' });
  const releases = await serveSite(
    (request, response) => response.writeHead(302, { location: (request.url === '/a' ? files : blocked).url() }).end(),
    { scheme: 'http' },
  );
  const settings = { tbbRoot: lab.tbbRoot, outputDir: tempFolder(), blockedHosts: [blocked.host] };
  const session = new Session(resolveConfig(settings), { log: createLogger('error') });
  onTestFinished(async () => {
    await session.close();
    for (const site of [files, blocked, untrusted, releases]) await site.close();
  });
  const notices: string[] = [];
  const plan = { tor: session.tor, urls: session.urls, notice: (text: string) => notices.push(text) };
  const fetchFrom = (url: string, sum = sha256) => fetchGeckodriver(plan, { version: '0.37.1', url, sha256: sum });

  await expect(fetchFrom(releases.url('/a'), '0'.repeat(64))).rejects.toThrow(/pinned SHA-256/);
  await expect(fetchFrom(releases.url('/b'))).rejects.toThrow(/--blocked-hosts.*--geckodriver-path/);
  await expect(fetchFrom(untrusted.url())).rejects.toThrow(/certificate/);
  expect([blocked.requests, untrusted.requests, readdirSync(home)]).toEqual([[], [], []]);

  expect(execFileSync(await fetchFrom(releases.url('/a')), { encoding: 'utf8' })).toBe('driver\n');
  expect(notices).toEqual([expect.stringContaining('downloaded through Tor')]);
  // Only the lab's exits can resolve these names, and they have addresses of their own.
  for (const { remoteAddress } of [...releases.requests, ...files.requests])
    expect(remoteAddress).toMatch(/^127\.4\d\./);
});
