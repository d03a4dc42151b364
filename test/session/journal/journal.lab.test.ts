import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { verify } from '../../cli/verify/verify.js';
import { useBrowsing } from '../../harness/browsing.js';
import { journalsIn, linesOf } from './journal-files.js';

const root = mkdtempSync(join(tmpdir(), 'journal-'));
const folder = join(root, 'journal');
afterAll(() => rmSync(root, { recursive: true }));

const TITLE = '</dd><script>document.title="ran"</script><img src=/seen> & more';
const attachment = { 'Content-Type': 'application/octet-stream', 'Content-Disposition': 'attachment' };
let finishDownload;
const { server, site, show, evaluate } = useBrowsing(
  {
    '/': `<title>${TITLE.replace('&', '&amp;')}</title><h1>Market</h1><a href="/slow.bin">Get</a>`,
    '/slow.bin': (_request, response) => {
      response.writeHead(200, attachment).write('x'.repeat(4000));
      finishDownload = () => response.end('end');
    },
    '/in': '<p>Signed in',
    '/stall': '<title>Stall</title><p>Fish',
    '/moved': (_request, response) => response.writeHead(302, { Location: '/stall' }).end(),
    '/gone': (_request, response) => response.writeHead(410, { 'Content-Type': 'text/html' }).end('<p>Gone'),
    '/broken': (request) => request.socket.destroy(),
  },
  {
    args: ['--journal', folder, '--allowed-root', root, '--caps', 'vision,http-over-tor', '--max-reply-chars', '2000'],
  },
);
const journal = () => journalsIn(folder)[0];
const last = () => linesOf(journal()).findLast(({ kind }) => kind === 'call');
const pathOf = ({ url }) => url.slice(url.lastIndexOf('/'));
const sumOf = (path, content) => ({
  path,
  bytes: content.length,
  sha256: createHash('sha256').update(content).digest('hex'),
});

it('has the address, outcome and files of each call', async () => {
  await server.call('browser_navigate', { url: site.url() });
  expect(last()).toMatchObject({ tool: 'browser_navigate', url: site.url(), title: TITLE, status: 200, outcome: 'ok' });
  await evaluate('history.pushState(null, "", "/pushed")');
  const { path } = await server.call('browser_take_screenshot', { filename: 'shots/a.png' });
  expect(last()).toMatchObject({ url: site.url('/pushed'), files: [sumOf('shots/a.png', readFileSync(path))] });
  const { artifacts } = await server.call('browser_dump_page', { prefix: 'page' });
  expect(last().files).toHaveLength(Object.keys(artifacts).length);
  expect(await verify(artifacts.manifest)).toMatchObject({ status: 0 });
});

it('has a download once it is whole, with no further call, and follows it when it is moved', async () => {
  const downloads = () => linesOf(journal()).filter(({ kind }) => kind === 'download');
  await server.call('browser_click', { target: 'a' });
  expect(last().downloads).toEqual([site.url('/slow.bin')]);
  expect(downloads()).toEqual([]);
  finishDownload();
  const content = `${'x'.repeat(4000)}end`;
  await expect
    .poll(downloads, { timeout: 30_000 })
    .toMatchObject([{ url: site.url('/slow.bin'), files: [sumOf('downloads/slow.bin', content)] }]);
  await server.call('browser_download_save', { name: 'slow.bin', filename: 'kept.bin' });
  expect(last().files).toEqual([sumOf('kept.bin', content)]);
});

it('shows what was typed, but no password, also in the address that follows', async () => {
  await show('<form action="/in"><input name=u><input name=p type=password><input name=q type=password><button>');
  await server.call('browser_type', { target: '[name=u]', text: 'first try' });
  expect(last().arguments.text).toBe('first try');
  await server.call('browser_type', { target: '[name=p]', text: 'hunter 2&é' });
  await server.call('browser_keyboard_type', { text: 'swordfish' });
  await server.call('browser_press_key', { key: '7' });
  expect(last().arguments).toEqual({ key: '[hidden]' });
  await server.fail('browser_type', { target: 'e9999', text: 'strayed' });
  const fields = [
    { selector: '[name=u]', value: 'ada' },
    { selector: '[name=q]', value: 'opensesame' },
  ];
  await server.call('browser_fill_form', { fields, submit: true });
  expect(last().arguments.fields.map(({ value }) => value)).toEqual(['ada', '[hidden]']);
  expect(last().url).toBe(site.url('/in?u=ada&p=[hidden][hidden]7&q=[hidden]'));
  expect(readFileSync(journal(), 'utf8')).not.toMatch(/hunter|swordfish|strayed|opensesame/);
});

it('is out of reach of tools, uploads and file: pages, even in an allowed folder', async () => {
  await show('<input type=file>');
  const refusals = [
    await server.fail('browser_output_read', { filename: journal() }),
    await server.fail('browser_file_upload', { target: 'input', paths: [journal()] }),
    await server.fail('browser_navigate', { url: pathToFileURL(journal()).href }),
  ];
  expect(refusals.map(({ code }) => code)).toEqual(Array(3).fill('path_not_allowed'));
  for (const place of [root, folder]) writeFileSync(join(place, 'a.js'), `(window.ran ??= []).push(${place === root})`);
  writeFileSync(join(root, 'page.html'), '<script src="journal/a.js"></script><script src="a.js"></script>');
  await server.call('browser_navigate', { url: pathToFileURL(join(root, 'page.html')).href });
  expect(await evaluate('window.ran')).toEqual([true]);
});

it("has each address that browser_read_urls loaded, also past the reply's end, and not the tab's", async () => {
  await server.call('browser_navigate', { url: site.url() });
  const long = site.url(`/stall?${'x'.repeat(1500)}`);
  const urls = [site.url('/moved'), site.url('/gone').replace('//', '//ada:anchovy@'), long];
  expect((await server.call('browser_read_urls', { urls, filename: 'pages.json' })).results.length).toBeLessThan(3);
  const { url, title, pages } = last();
  expect([url, title]).toEqual([undefined, undefined]);
  expect(pages.toSorted((one, other) => pathOf(one).localeCompare(pathOf(other)))).toMatchObject([
    { url: expect.stringMatching(/\/gone$/), status: 410 },
    { url: site.url('/moved'), final_url: site.url('/stall'), title: 'Stall', status: 200 },
    { url: long, status: 200 },
  ]);
  expect(JSON.stringify(last())).not.toContain('anchovy');
});

it('has each address of requests beside the browser, also when the call fails', async () => {
  await server.call('tor_http_request', { url: site.url('/moved'), filename: 'stall.html' });
  expect(last().pages).toEqual([{ url: site.url('/moved'), final_url: site.url('/stall'), status: 200 }]);
  const requests = ['/gone', '/broken', '/in'].map((path) => ({ url: site.url(path) }));
  const { code } = await server.fail('tor_http_sequence', { requests });
  expect(last().pages).toEqual([
    { url: site.url('/gone'), status: 410 },
    { url: site.url('/broken'), code },
  ]);
  await server.call('browser_output_list');
  expect(last().url).toBeUndefined();
  await server.call('browser_extract_identifiers', { in: 'stall.html' });
  expect(last().url).toBeUndefined();
});

it('makes a report that shows its pictures and keeps a title as text', async () => {
  const report = join(root, 'report.html');
  expect(await verify(folder, { report })).toMatchObject({ status: 0 });
  const url = site.page(readFileSync(report, 'utf8'));
  const before = site.requests.length;
  const { title } = await server.call('browser_navigate', { url });
  const facts = `({ hasTitle: document.body.innerText.includes(${JSON.stringify(TITLE)}),
    pictures: [...document.images].map((each) => each.naturalWidth > 0),
    active: document.querySelectorAll('script, a, link').length, layout: getComputedStyle(document.querySelector('dl')).display })`;
  expect(await evaluate(facts)).toEqual({
    hasTitle: true,
    pictures: [true, true],
    active: 0,
    layout: 'grid',
  });
  expect(title).toBe('Browsing journal');
  expect(readFileSync(report, 'utf8')).toContain(`${site.url('/gone')} <span class="tag plain">status 410</span>`);
  expect(site.requests.slice(before).filter((request) => request.url !== '/favicon.ico')).toHaveLength(1);
});
