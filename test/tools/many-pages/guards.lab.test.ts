import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { charsOf, textsOf } from './replies.js';

const SECRET = 'harbour-key-canary';
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'many-pages-')));
const secrets = join(folder, '.env');
afterAll(() => rmSync(folder, { recursive: true }));

const blocked = useSite();
const plain = useSite({}, { scheme: 'http' });
const untrusted = useSite({}, { certificate: 'untrusted' });
const site = useSite({
  '/hop': (request, response) => sends('', { Location: blocked.url() }, 302)(request, response),
  '/echo': `<title>${SECRET}</title><p>${`${SECRET} `.repeat(400)}`,
  '/crawled': ['echo', 'hop', 'staff', 'keys.csv', `echo?key=${SECRET}`]
    .map((path) => `<a href=${path}>${SECRET}</a>`)
    .join(),
  '/keys.csv': sends(`name,key\nada,${SECRET}`, { 'Content-Type': 'text/csv', 'Content-Disposition': 'attachment' }),
  '/staff': ({ headers }, response) =>
    sends('Staff', { 'WWW-Authenticate': 'Basic realm=staff' }, headers.authorization ? 200 : 401)(undefined, response),
});
const server = useServer(() => {
  writeFileSync(secrets, `KEY=${SECRET}\n`);
  const limits = ['--blocked-hosts', blocked.host, '--allowed-root', folder, '--max-reply-chars', '4000'];
  return { args: ['--slim', '--security-level', 'safest', '--secrets', secrets, ...limits] };
});
const read = (urls: string[], more = {}) => server.call('browser_read_urls', { urls, ...more });
const codesOf = async (urls: string[]) => (await read(urls)).results.map(({ code }) => code);

it('refuses the addresses that browser_navigate refuses', async () => {
  const urls = [blocked.url(), pathToFileURL(secrets).href, 'javascript:1', '/etc/hosts', 'short.onion'];
  const refusals = await Promise.all(urls.map((url) => server.fail('browser_navigate', { url })));
  expect((await read(urls)).results).toEqual(urls.map((url, index) => ({ url, ...refusals[index] })));
});

it('refuses a wrong list, file name or archive before it loads anything', async () => {
  const urls = [site.url('/never')];
  for (const input of [{ urls: [] }, { urls: Array(51).fill(urls[0]) }, { urls, archive: 'a' }, { urls, offset: 9 }])
    expect((await server.fail('browser_read_urls', input)).code).toBe('invalid_argument');
  expect((await server.fail('browser_read_urls', { urls, filename: 'downloads/a' })).code).toBe('path_not_allowed');
  expect(site.requests).toEqual([]);
});

it('holds a load to the host lists, HTTPS-Only, certificates and NoScript', async () => {
  const urls = [site.url('/hop'), plain.url('/private'), untrusted.url(), site.url('/s?q=how to use <script> tag')];
  expect(await codesOf(urls)).toEqual(['host_not_allowed', 'https_only', 'certificate_error', 'noscript_warning']);
  expect([blocked, untrusted].flatMap(({ requests }) => requests)).toEqual([]);
  // After 3 s the browser itself may ask for the bare "/" over plain HTTP.
  expect(plain.requests.filter(({ url }) => url !== '/')).toEqual([]);
  expect(site.requests.map(({ url }) => url)).toEqual(['/hop']);
});

it('holds a page to the security level, the host lists and the path policy', async () => {
  const web = site.page(`<p>Still<script>document.write('Ran')</script><iframe src=${blocked.url()}></iframe>`);
  const file = pathToFileURL(join(folder, 'page.html'));
  writeFileSync(file, '<p>Local<iframe src=.env></iframe>');
  const texts = textsOf(await read([web, file.href], { format: 'text' }));
  expect(texts[web]).toMatch(/^Still\s+⟦frame left out/);
  expect(texts[file.href]).toMatch(/^Local/);
  expect(texts[file.href]).not.toContain('KEY');
  expect(blocked.requests).toEqual([]);
});

it('masks secrets in titles, cut texts and files, and shows no login', async () => {
  const urls = [site.url('/echo'), site.url('/staff').replace('//', '//ada:pass-canary@')];
  const reply = await read(urls);
  const rest = await read([urls[0]], { offset: reply.results[0].next_offset });
  const { path } = await read(urls, { filename: 'all.json' });
  expect(reply.results).toMatchObject([{ title: '[secret:KEY]' }, { url: site.url('/staff'), status: 200 }]);
  expect(JSON.stringify([reply.$raw, rest.$raw]) + readFileSync(path, 'utf8')).not.toMatch(/canary|harbour/);
});

it('holds a crawl to the same guards, and stores no secret and no login in its collection', async () => {
  const urls = [site.url(`/crawled?key=${SECRET}`).replace('//', '//ada:pass-canary@'), plain.url('/private')];
  const reply = await server.call('browser_crawl', { collection: 'guarded', urls, follow: 'site', timeout: 100 });
  expect(reply).toMatchObject({ state: 'done', pages: 3, files: 1, left_out: { secret: 1 } });
  expect(reply.failures).toMatchObject([{ url: plain.url('/private'), code: 'https_only' }]);
  expect(blocked.requests).toEqual([]);
  const stored = readdirSync(join(server.outputDir, 'guarded'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => name + readFileSync(join(parentPath, name), 'latin1'));
  expect(stored.filter((text) => text.includes('[secret:KEY]'))).toHaveLength(4);
  expect(stored.join() + JSON.stringify(reply.$raw)).not.toMatch(/canary|harbour/);
});

it('loses nothing when the texts or even the entries do not fit', async () => {
  const pages = (count: number) => Array.from({ length: count }, (_, page) => `data:text/plain,Page ${page}`);
  let unshown;
  // Each refusal takes some of the room, until a text has none.
  for (let refusals = 10; !unshown; refusals++) {
    const some = await read([...pages(2), ...Array(refusals).fill('about:x')], { format: 'text' });
    expect([some.path, charsOf(some) <= 4000]).toEqual([undefined, true]);
    unshown = some.results.find(({ next_offset }) => next_offset === 0);
  }
  expect((await read([unshown.url], { format: 'text', offset: 0 })).$text).toContain(unshown.url.slice(-6));

  const reply = await read([...Array(49).fill('about:x'), ...pages(1)]);
  expect([reply.truncated, reply.shortened, charsOf(reply) <= 4000]).toEqual([true, undefined, true]);
  expect(JSON.parse(readFileSync(reply.path, 'utf8')).results[49].text).toContain('Page 0');
});
