import { describe, expect, it } from 'vitest';
import { useAgent } from './agent.js';
import { useLibrary } from './software/libraries.js';

const agent = useAgent();

const SHORT = 'Gate shut.\nBack at ten.';
const LONG = Array.from({ length: 40 }, (_, index) => `Boat ${index + 1} left at dawn with tea & figs.`).join('\n');
const CODE = 'if (tide) {\n  sail("east", [1, 2]);\n}\nmoor();';

/** Types into the page's editor, and expects a reply that doubts nothing. */
async function write(url: string, text: string, options: object = {}) {
  await agent.open(url);
  const reply = await agent.type(agent.ref('textbox'), text, options);
  expect(Object.keys(reply).filter((key) => /holds|lost|differs/.test(key))).toEqual([]);
}

describe('Quill', () => {
  const quill = useLibrary('quill');

  it.each([
    ['short', SHORT],
    ['long', LONG],
  ])('replaces the text with a %s one of several lines', async (_, text) => {
    await write(quill.url(), text);
    expect((await quill.state()).text).toBe(`${text}\n`);
  });

  it('makes the text a heading from the toolbar', async () => {
    await write(quill.url(), 'Closed');
    await agent.click(agent.ref('button "Normal"'));
    await agent.click(agent.ref('"Heading 1"'));
    expect((await quill.state()).operations).toEqual([
      { insert: 'Closed' },
      { insert: '\n', attributes: { header: 1 } },
    ]);
  });
});

describe('CKEditor', () => {
  const ckeditor = useLibrary('ckeditor');
  const lines = async () =>
    (await ckeditor.state())
      .replace(/^<p>|<\/p>$/g, '')
      .replace(/<\/p><p>|<br>/g, '\n')
      .replaceAll('&amp;', '&');

  it.each([
    ['short', SHORT],
    ['long', LONG],
  ])('replaces the text with a %s one of several lines', async (_, text) => {
    await write(ckeditor.url(), text);
    expect(await lines()).toBe(text);
  });

  it('adds to the text', async () => {
    await write(ckeditor.url(), ', amended', { append: true });
    expect(await lines()).toBe('Old notice\nSecond line, amended');
  });
});

describe('ProseMirror', () => {
  const prosemirror = useLibrary('prosemirror');

  it.each([
    ['short', SHORT],
    ['long', LONG],
  ])('replaces the text with a %s one of several lines', async (_, text) => {
    await write(prosemirror.url(), text);
    expect(await prosemirror.state()).toBe(text);
  });
});

describe.each([
  ['CodeMirror', 'codemirror'],
  ['Monaco', 'monaco'],
])('%s', (_, page) => {
  const editor = useLibrary(page);

  it('takes code as it is, with no bracket or indent added', async () => {
    await write(editor.url(), CODE);
    expect(await editor.state()).toBe(CODE);
  });

  it('takes more lines than it draws', async () => {
    const code = Array(40).fill(CODE).join('\n');
    await write(editor.url(), code);
    expect(await editor.state()).toBe(code);
  });
});
