import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { eventually } from '../../harness/own-tor.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';

const server = useSharedServer(OPT_IN_ARGS);
const GRAINS = ['oats', 'rye', 'spelt'];
const thrice = (html: (name: string) => string) => GRAINS.map(html).join('');
const PAGE = `<!doctype html><title>Mill</title>${thrice(
  (
    name,
  ) => `<meta name=${name} content=grain><form id=${name}><input name=${name}></form><a href=/file-${name} download>${name} grain</a>
    <table id=of-${name}><tr><th>Grain<tr><td>${name}</table><iframe name=${name}></iframe>
    <script>console.log('${name}'); document.cookie = localStorage.${name} = sessionStorage.${name} = '${name}=${name}'</script>`,
)}`;
const file = (name: string) => sends(name, { 'Content-Type': 'application/octet-stream' });
const site = useSite({ '/': PAGE, ...Object.fromEntries(GRAINS.map((name) => [`/file-${name}`, file(name)])) });
const saved = (reply) => readFileSync(reply.path, 'utf8');

beforeAll(async () => {
  await server.call('browser_navigate', { url: site.url('/') });
  let newest: string;
  for (const name of [...GRAINS, 'oats']) {
    const { downloads } = await server.call('browser_click', { target: `[href="/file-${name}"]` });
    newest = downloads[0].name;
  }
  await server.call('browser_download_save', { name: newest, filename: 'kept.txt', timeout: 100 });
  await eventually(async () =>
    (await server.call('browser_downloads_list')).downloads.every(({ state }) => state === 'complete'),
  );
});

describe('lists', () => {
  const WITH_FILES: [string, string, object?][] = [
    ['browser_cookie_list', 'cookies'],
    ['browser_localstorage_list', 'keys'],
    ['browser_sessionstorage_list', 'keys'],
    ['browser_find_text', 'matches', { pattern: 'grain' }],
    ['browser_extract_links', 'links'],
    ['browser_extract_forms', 'forms'],
    ['browser_extract_inputs', 'inputs'],
    ['browser_extract_scripts', 'scripts'],
    ['browser_extract_metadata', 'meta'],
    ['browser_extract_tables', 'tables'],
    ['browser_console_messages', 'messages', { include_all: true }],
    ['browser_network_requests', 'requests', { url_filter: '/file-' }],
  ];
  const OTHERS: typeof WITH_FILES = [
    ['browser_frames', 'frames'],
    ['browser_downloads_list', 'downloads'],
    ['browser_output_list', 'files'],
  ];

  it.each([...OTHERS, ...WITH_FILES])('%s gives the part that limit and offset name', async (tool, key, input) => {
    const whole = await server.call(tool, input);
    expect(whole.total).toBeGreaterThan(2);
    const part = await server.call(tool, { ...input, limit: 1, offset: 1 });
    expect(part).toMatchObject({ [key]: [whole[key][1]], count: 1, truncated: true, next_offset: 2 });
  });

  it.each(WITH_FILES)('%s saves what it would have given', async (tool, key, input) => {
    const whole = await server.call(tool, input);
    const reply = await server.call(tool, { ...input, filename: 'list.json' });
    expect([reply[key], JSON.parse(saved(reply))[key]]).toEqual([undefined, whole[key]]);
  });

  // tor changes these lists by itself, so two replies cannot be compared.
  it.each([
    ['tor_circuit_status', 'circuits'],
    ['tor_stream_status', 'streams'],
    ['tor_entry_guards', 'guards'],
  ])('%s gives as many as limit and offset leave', async (tool, key) => {
    const first = await server.call(tool, { limit: 1 });
    expect([first[key].length, first.truncated]).toEqual([1, first.total > 1]);
    const rest = await server.call(tool, { offset: 1 });
    expect(rest[key]).toHaveLength(rest.total - 1);
  });

  it('browser_extract_tables reads only within its selector', async () => {
    expect((await server.call('browser_extract_tables', { selector: '#of-rye' })).tables).toMatchObject([
      { rows: [['rye']] },
    ]);
  });
});

describe('texts', () => {
  const TEXTS: [string, string, object?][] = [
    ['browser_page_source', 'source'],
    ['browser_extract_readable', '$text'],
    ['browser_localstorage_get', 'value', { key: 'spelt' }],
    ['browser_sessionstorage_get', 'value', { key: 'spelt' }],
    ['tor_control_command_unsafe', 'raw', { command: 'GETINFO version' }],
  ];

  it.each(TEXTS)('%s goes on from an offset, and saves the whole', async (tool, key, input) => {
    const whole = (await server.call(tool, input))[key];
    expect(whole.length).toBeGreaterThan(4);
    expect((await server.call(tool, { ...input, offset: 4 }))[key]).toBe(whole.slice(4));
    expect(saved(await server.call(tool, { ...input, filename: 'text.txt' }))).toContain(whole);
  });
});

describe('values', () => {
  const VALUES: [string, string, object?][] = [
    ['browser_evaluate', 'result', { script: 'return [document.title]', timeout: 100 }],
    ['browser_evaluate_async', 'result', { script: 'arguments[0]([document.title])', timeout: 100 }],
    ['browser_chrome_evaluate_unsafe', 'result', { script: 'return [Services.appinfo.version]', timeout: 100 }],
    ['browser_storage_state', 'storage_state'],
  ];

  it.each([...VALUES, ['tor_get_info', 'info', { keys: ['version'] }]])(
    '%s goes on from an offset into its JSON',
    async (tool, key, input) => {
      const whole = JSON.stringify((await server.call(tool, input))[key]);
      expect((await server.call(tool, { ...input, offset: 4 })).$text).toBe(whole.slice(4));
    },
  );

  it.each(VALUES)('%s saves the bare value', async (tool, key, input) => {
    const reply = await server.call(tool, { ...input, filename: 'value.json' });
    expect(JSON.parse(saved(reply))).toEqual((await server.call(tool, input))[key]);
  });

  it('browser_network_request saves one request', async () => {
    const { index, url } = await server.call('browser_network_request', { index: -1 });
    const reply = await server.call('browser_network_request', { index, filename: 'request.json' });
    expect(JSON.parse(saved(reply))).toMatchObject({ index, url });
  });
});
