import { beforeAll, expect, it } from 'vitest';
import { useSite } from '../harness/browsing.js';
import { useServer } from '../harness/lab-server.js';
import { readToEnd, WIDE_TEXT } from './read-to-end.js';

const server = useServer({ args: ['--caps', 'http-over-tor,proxy-intercept'] });
const LINES = WIDE_TEXT.split('\n');
const HTML = `<!doctype html><title>${'题'.repeat(250)}</title>${LINES.map((line) => `<p>${line}</p>`).join('\n')}`;
const site = useSite({ '/': HTML, '/other': HTML });
const linesIn = (text: string) => text.match(/第\d+行 é😀 [汉字]+/g);

beforeAll(() => server.call('browser_navigate', { url: site.url() }).then(() => undefined));

it.each<[string, () => object, (reply: any) => string]>([
  ['browser_snapshot', () => ({}), (reply) => reply.$text],
  ['browser_extract_text', () => ({}), (reply) => reply.$text],
  ['browser_page_source', () => ({}), (reply) => reply.source],
  ['browser_evaluate', () => ({ script: 'return document.body.textContent' }), (reply) => reply.$text],
  ['browser_read_urls', () => ({ urls: [site.url()], format: 'text' }), (reply) => reply.$text],
  ['tor_http_request', () => ({ url: site.url() }), (reply) => reply.body],
])('%s pages Chinese text within 40,000 bytes and loses none of it', async (tool, args, textOf) => {
  const replies = await readToEnd(server, tool, args());
  expect(linesIn(replies.map(textOf).join(''))).toEqual(LINES);
});

it('pages a recorded flow likewise', async () => {
  const { flows } = await server.call('browser_intercept_flows', { host: site.host, status_code: 200 });
  const replies = await readToEnd(server, 'browser_intercept_flow', { flow_id: flows[0].id });
  expect(replies.map(({ response }) => response.body).join('')).toBe(HTML);
});

it('shares the bytes among several pages or bodies', async () => {
  const urls = [site.url(), site.url('/other')];
  const [read] = await readToEnd(server, 'browser_read_urls', { urls, format: 'text', max_chars: 100_000 }, 1);
  const [sequence] = await readToEnd(server, 'tor_http_sequence', { requests: urls.map((url) => ({ url })) });
  expect([read.shortened, sequence.shortened]).toEqual([undefined, undefined]);
  for (const { next_offset } of read.results) expect(next_offset).toBeGreaterThan(5000);
  for (const { body } of sequence.results) expect(body.length).toBeGreaterThan(5000);
});
