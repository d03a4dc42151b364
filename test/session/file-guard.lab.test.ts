import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { useServer } from '../harness/lab-server.js';

const tree = realpathSync(mkdtempSync(join(tmpdir(), 'file-pages-')));
const root = join(tree, 'root');
afterAll(() => rmSync(tree, { recursive: true }));

function silence() {
  const format = Buffer.from('1000000001000100401f0000401f000001000800', 'hex');
  const parts = [
    'RIFF',
    Buffer.of(164, 0, 0, 0),
    'WAVEfmt ',
    format,
    'data',
    Buffer.of(128, 0, 0, 0),
    Buffer.alloc(128),
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

/** Where each set of the same files lies. */
const PLACES = { inside: 'root/inside', outside: 'outside', hidden: 'root/hidden' };

beforeAll(() => {
  for (const [name, path] of Object.entries(PLACES)) {
    mkdirSync(join(tree, path), { recursive: true });
    const files = {
      'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
      'a.js': 'loaded.push("script")',
      'a.css': 'body { --sheet: on }',
      'a.html': `<p>${name}-canary</p><script>parent.postMessage(location.hash.slice(1), '*')</script>`,
      'a.wav': silence(),
      'a.zip': Buffer.from('PK\x03\x04\0\0'),
    };
    for (const [file, content] of Object.entries(files)) writeFileSync(join(tree, path, file), content);
  }
  symlinkSync(join(tree, 'outside'), join(root, 'link'));
});

const server = useServer({ args: ['--allowed-root', root, '--profile-path', join(root, 'hidden')] });

function open(html: string) {
  const file = join(root, `page-${readdirSync(root).length}.html`);
  writeFileSync(file, `<!doctype html>${html}`);
  return server.call('browser_navigate', { url: pathToFileURL(file).href });
}

async function loadedFrom(place: string) {
  const { $text } = await open(`<script>loaded = []; onmessage = ({ data }) => loaded.push(data)</script>
    <link rel=stylesheet href="${place}/a.css"><script src="${place}/a.js"></script><img src="${place}/a.svg">
    <iframe src="${place}/a.html#frame"></iframe><object data="${place}/a.html#object"></object>`);
  const script = `
    const audio = new Audio('${place}/a.wav');
    await new Promise((resolve) => (audio.onloadedmetadata = audio.onerror = resolve));
    if (audio.duration > 0) loaded.push('media');
    if (document.images[0].naturalWidth === 9) loaded.push('image');
    if (getComputedStyle(document.body).getPropertyValue('--sheet')) loaded.push('sheet');
    return loaded.sort();`;
  return { text: $text, loaded: (await server.call('browser_evaluate', { script })).result };
}

it('lets a page load permitted files', async () => {
  const { text, loaded } = await loadedFrom('inside');
  expect(text).toContain('inside-canary');
  expect(loaded).toEqual(['frame', 'image', 'media', 'object', 'script', 'sheet']);
});

it('goes back to a permitted page', async () => {
  await open('<p>First</p><body onunload="">');
  await server.call('browser_navigate', { url: 'data:text/html,Second' });
  expect((await server.call('browser_navigate_back')).$text).toContain('First');
});

it.each(['../outside', 'link', 'hidden'])('lets a page load nothing from %s', async (place) => {
  const { text, loaded } = await loadedFrom(place);
  expect(text).not.toContain('canary');
  expect(loaded).toEqual([]);
  const script = `fetch('${place}/a.html').then((response) => response.text(), () => 'failed')`;
  expect((await server.call('browser_evaluate', { script })).result).toBe('failed');
});

it('lets no link bring a forbidden file into the downloads', async () => {
  await open('<a id=open href="../outside/a.zip">Open</a> <a id=save download href="../outside/a.html">Save</a>');
  expect((await server.call('browser_click', { target: '#open' })).navigation_error?.code).toBe('path_not_allowed');
  await server.call('browser_click', { target: '#save' });
  expect(readdirSync(join(server.outputDir, 'downloads'))).toEqual([]);
});
