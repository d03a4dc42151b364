import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { contentsOf } from '../../archive/contents.js';
import { verify } from '../../cli/verify/verify.js';
import { drawn, pdf } from '../../documents/samples.js';
import { sends } from '../../harness/browsing.js';
import { serverForTest } from '../../harness/own-tor.js';
import { serveSite } from '../../harness/sites.js';
import { tempFolder } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from '../../session/journal/journal-files.js';
import { crawlToTheEnd } from './to-the-end.js';

it(
  'keeps a crawl in an archive and a journal that are whole after again, a kill and a deletion',
  { timeout: 300_000 },
  async () => {
    const [output, journal] = [tempFolder(), tempFolder()];
    const options = { defaultOutput: true, args: ['--output-dir', output, '--journal', journal, '--caps', 'archive'] };
    let tides = sends('<title>Tides</title><p>High water is at noon.');
    const site = await serveSite({
      '/': '<title>Harbour</title><p>Welcome to the harbour. <a href="/tides">Tides</a> <a href="/dues.pdf">Dues</a>',
      '/tides': (request, response) => tides(request, response),
      '/dues.pdf': sends(pdf([drawn('Dues rise to 417 crowns')]), { 'Content-Type': 'application/pdf' }),
    });
    onTestFinished(site.close);
    const archive = join(output, 'harbour.wacz');
    const archived = async () => (await contentsOf(archive)).pages.map(({ url }) => new URL(url).pathname).sort();
    const lines = () => journalsIn(journal).flatMap(linesOf);
    const whole = { status: 0, output: expect.not.stringContaining('no hash here') };

    const first = await serverForTest(options);
    await first.call('browser_navigate', { url: site.url('/tides') });
    const crawled = await crawlToTheEnd(first, 'harbour', { urls: [site.url()], archive: 'harbour' });
    expect(crawled).toMatchObject({ state: 'done', archive: { added: 3, pages: 3, path: archive } });
    expect(await archived()).toEqual(['/', '/dues.pdf', '/tides']);
    expect(await verify(archive)).toMatchObject({ status: 0 });
    expect(await verify(journal)).toEqual(whole);
    expect(lines().filter(({ tool, url }) => tool === 'browser_crawl' && url)).toEqual([]);
    const collected = lines().filter(({ kind }) => kind === 'collected');
    expect(collected.map(({ pages }) => new URL(pages[0].url).pathname).sort()).toEqual(await archived());
    for (const name of [...collected.map(({ files }) => files[0].path), 'harbour.wacz']) {
      const content = readFileSync(join(output, name));
      appendFileSync(join(output, name), '.');
      expect(await verify(journal)).toMatchObject({ status: 1, output: expect.stringContaining(`${name} is changed`) });
      writeFileSync(join(output, name), content);
    }

    tides = sends('<title>Tides</title><p>The harbour is closed.');
    expect((await crawlToTheEnd(first, 'harbour', { again: true })).changes).toMatchObject({ changed: 1 });
    expect(await verify(journal)).toEqual(whole);

    tides = () => undefined;
    await first.call('browser_crawl', { collection: 'harbour', again: true, timeout: 0.01 });
    await expect.poll(() => archived().catch(() => []), { timeout: 60_000 }).toHaveLength(8);
    process.kill(first.pid, 'SIGKILL');
    expect(await verify(journal)).toEqual({
      status: 0,
      output: expect.stringContaining('harbour.wacz has no hash here'),
    });
    expect(await verify(archive)).toMatchObject({ status: 0 });

    const second = await serverForTest(options);
    const asked = site.requests.length;
    await second.call('browser_crawl', { collection: 'harbour', timeout: 0.01 });
    await expect.poll(() => site.requests.slice(asked).map(({ url }) => url), { timeout: 60_000 }).toContain('/tides');
    await second.call('browser_output_delete', { filename: 'harbour' });
    expect([existsSync(join(output, 'harbour')), existsSync(archive)]).toEqual([false, true]);
    expect(lines().at(-1).deleted).toEqual(expect.arrayContaining(collected.map(({ files }) => files[0].path)));
    await second.close();
    expect(await verify(journal)).toMatchObject({ status: 0 });
  },
);
