import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';

const { show } = useBrowsing({
  '/data': sends('Data arrived', { 'Cache-Control': 'no-store' }),
  '/slow-picture': (_request, response) => void setTimeout(() => response.writeHead(404).end(), 300),
  '/moved': sends('<h1>Second page</h1>'),
});

it('waits for a request that a page opens just before it is read', async () => {
  const script = `onload = async () => (answer.textContent = await (await fetch('/data')).text())`;
  // Most often, though not always, the browser announces this request only after the page has been read.
  for (const title of ['One', 'Two', 'Three'])
    expect(await show(`<h1>${title}</h1><p id=answer></p><script>${script}</script>`)).toContain('Data arrived');
});

it.each([
  ['writes itself anew', `document.open(); document.write('<h1>Second page</h1>'); document.close()`],
  ['leaves', `location = '/moved'`],
])('reads what is there in the end, when a page that was parsed long before its load %s', async (_what, script) => {
  const outline = await show(`<h1>First page</h1><img src=/slow-picture onerror="${script}">`);
  expect(outline).toContain('Second page');
  expect(outline).not.toContain('First page');
});
