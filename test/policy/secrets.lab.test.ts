import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { sends, useSite } from '../harness/browsing.js';
import { useServer } from '../harness/lab-server.js';
import { refOf } from '../harness/server.js';

const PASSWORD = 'p&ss w"d-canary';
const folder = mkdtempSync(join(tmpdir(), 'secrets-'));
const file = join(folder, '.env');
afterAll(() => rmSync(folder, { recursive: true }));

const own = useSite(
  {
    '/login': '<p>Welcome</p>',
    '/text': sends(`before ${PASSWORD} after`, { 'Content-Type': 'text/plain' }),
    '/binary': sends(Buffer.from(`\0\xff${PASSWORD}`, 'latin1'), { 'Content-Type': 'application/octet-stream' }),
  },
  { host: `login${process.pid}.test` },
);
const other = useSite();
const server = useServer(() => {
  writeFileSync(
    file,
    `PASSWORD=${PASSWORD}\nPASSWORD_HOSTS=${own.host}\nSHORT=e2\nSHORT_HOSTS=${own.host}\nIDLE=unused\n`,
  );
  return { args: ['--secrets', file, '--caps', 'http-over-tor', '--allowed-root', folder] };
});
const show = async (url: string) => (await server.call('browser_navigate', { url })).$text;

it('types secrets by name, and masks their echoes while refs stay whole', async () => {
  const outline = await show(
    own.page(`<form action=/login oninput="console.log(event.target.value); out.textContent += event.target.value + ' '">
      <input name=a aria-label=A value=old><input name=b aria-label=B><input name=c aria-label=C><button>Go</button><p id=out></p></form>`),
  );
  expect(outline).toContain('[ref=e2]');
  const [a, b, c] = ['A', 'B', 'C'].map((name) => refOf(outline, `textbox "${name}"`));
  const typed = await server.call('browser_type', { target: a, secret: 'PASSWORD' });
  expect(typed.typed).toBe('[secret:PASSWORD]');
  expect(typed.$text).toContain('"[secret:PASSWORD]"');
  const fields = [
    { selector: b, secret: 'SHORT' },
    { selector: c, value: 'plain' },
  ];
  const filled = await server.call('browser_fill_form', { fields, submit: true });
  expect(filled).toMatchObject({ filled: [b, c], url: own.url('/login?a=[secret:PASSWORD]&b=[secret:SHORT]&c=plain') });
  const sent = new URL(own.url(own.requests.at(-1).url)).searchParams;
  expect(Object.fromEntries(sent)).toEqual({ a: PASSWORD, b: 'e2', c: 'plain' });

  const { messages } = await server.call('browser_console_messages');
  expect(messages.map(({ message }) => message)).toEqual(
    expect.arrayContaining(['[secret:PASSWORD]', '[secret:SHORT]']),
  );
  await server.call('browser_dump_page', { prefix: 'dump' });
  const dumped = readdirSync(server.outputDir)
    .filter((name) => name.startsWith('dump'))
    .map((name) => readFileSync(join(server.outputDir, name), 'latin1'))
    .join();
  expect(dumped).toContain('[secret:PASSWORD]');
  expect(dumped + server.stderr()).not.toContain('canary');
});

it("goes by the origin of the field's own frame, and leaves a refused field as it was", async () => {
  const field = (name: string) => `<input aria-label=${name} value=kept>`;
  const frames = `<iframe src="${other.page(field('Foreign'))}"></iframe>
    <iframe sandbox src="${own.page(field('Sandboxed'))}"></iframe><iframe srcdoc="${field('Inline')}"></iframe>`;
  const outline = await show(own.page(frames));
  const type = (name: string) =>
    server.send('browser_type', { target: refOf(outline, `textbox "${name}"`), secret: 'PASSWORD' });
  expect(await type('Foreign')).toEqual({ code: 'secret_not_allowed', error: expect.stringContaining(own.host) });
  expect((await type('Sandboxed')).code).toBe('secret_not_allowed');
  expect((await type('Inline')).typed).toBe('[secret:PASSWORD]');
  expect((await server.call('browser_snapshot')).$text.match(/value="kept"/g)).toHaveLength(2);
});

it('gives nothing to a frame that takes the focus while the field is being filled', async () => {
  const listener = other.page('<body onfocus="field.focus()"><input id=field aria-label=Other>');
  const outline = await show(
    own.page(`<input id=field value=old oninput="frames[0].focus()"><iframe src="${listener}"></iframe>`),
  );
  expect((await server.fail('browser_type', { target: '#field', secret: 'PASSWORD' })).code).toBe(
    'element_not_editable',
  );
  const selector = refOf(outline, 'textbox "Other"');
  expect((await server.call('browser_evaluate', { script: 'return arguments[0].value.length', selector })).result).toBe(
    0,
  );
});

it('tells the agent names and hosts, and what is wrong with a call', async () => {
  const { secrets } = await server.call('browser_get_config');
  expect(secrets.map(({ name, hosts }) => `${name} ${hosts.length}`)).toEqual(['PASSWORD 1', 'SHORT 1', 'IDLE 0']);
  await show(own.page('<input>'));
  const type = (input: object) => server.fail('browser_type', { target: 'input', ...input });
  expect(await type({ secret: 'NONE' })).toMatchObject({ code: 'secret_not_found', secrets });
  expect((await type({ secret: 'IDLE' })).code).toBe('secret_not_allowed');
  expect((await type({})).code).toBe('invalid_argument');
  expect((await type({ text: 'a', secret: 'SHORT' })).code).toBe('invalid_argument');
  expect((await server.fail('browser_file_upload', { target: 'input', paths: [file] })).code).toBe('path_not_allowed');
});

it('masks bodies that are saved or returned as bytes', async () => {
  const decoded = (base64: string) => Buffer.from(base64, 'base64').toString('latin1');
  await server.call('tor_http_request', { url: own.url('/text'), filename: 'body.txt' });
  expect(readFileSync(join(server.outputDir, 'body.txt'), 'utf8')).toBe('before [secret:PASSWORD] after');
  const { body_base64 } = await server.call('tor_http_request', { url: own.url('/binary') });
  expect(decoded(body_base64)).toBe('\0\xff[secret:PASSWORD]');
  await server.call('tor_http_request', { url: own.url('/binary'), filename: 'body.bin' });
  expect(decoded((await server.call('browser_output_read', { filename: 'body.bin' })).base64)).toBe(
    decoded(body_base64),
  );
});

it('reads a later page of an outline afresh where masks make the text longer', async () => {
  await show(own.page(`<input id=a>${`<p>${'e2 '.repeat(20)}`.repeat(10)}<input id=b>${'<p>Moor here'.repeat(300)}`));
  await server.call('browser_type', { target: '#a', secret: 'SHORT' });
  const offset = (await server.call('browser_snapshot')).$text.lastIndexOf('textbox');
  await server.call('browser_evaluate', { script: 'b.value = "Wren"' });
  expect((await server.call('browser_snapshot', { offset })).$text).toMatch(/^textbox .*\[value="Wren"\]/);
});
