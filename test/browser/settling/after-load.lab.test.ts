import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';

const { show } = useBrowsing({ '/data': sends('Data arrived', { 'Cache-Control': 'no-store' }) });

it('waits for a request that a page opens just before it is read', async () => {
  const script = `onload = async () => (answer.textContent = await (await fetch('/data')).text())`;
  // Most often, though not always, the browser announces this request only after the page has been read.
  for (const title of ['One', 'Two', 'Three'])
    expect(await show(`<h1>${title}</h1><p id=answer></p><script>${script}</script>`)).toContain('Data arrived');
});
