import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';

const { server, show, evaluate } = useBrowsing({
  '/sizeless.svg': sends('<svg xmlns="http://www.w3.org/2000/svg"><circle r="9"/></svg>', {
    'Content-Type': 'image/svg+xml',
  }),
  '/garbled.png': sends('No picture', { 'Content-Type': 'image/png' }),
  '/never.png': () => undefined,
  '/framed': '<img src=/gone-too.png alt=Map>',
});

it('searches and waits for words as they read, and names a match in another case', async () => {
  await show(`<p>Your appli&shy;cation for a<br>water&#8203;wheel <s>was</s> accepted.<p>Parcel Is Here<p>Downloading
    <p style="text-transform: uppercase">Große Mühle</p><select><option>Oats<option>Bar&#8288;ley</select>`);
  const phrase = 'application for a waterwheel was accepted';
  expect((await server.call('browser_find_text', { pattern: phrase })).total).toBe(1);
  expect((await server.call('browser_find_text', { pattern: 'parcel' })).note).toContain('"Parcel"');
  expect((await server.call('browser_snapshot', { query: phrase })).$text).toContain('accepted');
  for (const text of [phrase, 'Große Mühle', 'GROSSE MÜHLE']) await server.call('browser_wait_for', { text });
  await server.call('browser_wait_for', { text_gone: 'Loading' });
  for (const condition of ['text', 'text_gone']) {
    const { error } = await server.fail('browser_wait_for', { [condition]: 'parcel is here', timeout: 0.1 });
    expect(error).toContain('in another case: "Parcel Is Here"');
  }
  await server.call('browser_select_option', { target: 'select', values: ['Barley'] });
  expect(await evaluate(`return document.querySelector('select').selectedIndex`)).toBe(1);
});

it('says that the source lacks shadow roots, closed ones too', async () => {
  await show('<p>Plain</p><input><video controls></video><details>More</details>');
  expect((await server.call('browser_page_source')).note).toBeUndefined();
  await show(`<price-tag><template shadowrootmode=open>Oats</template></price-tag>
    <price-tag><template shadowrootmode=closed>Rye</template></price-tag>`);
  const note = expect.stringContaining('shadow roots (2)');
  expect(await server.call('browser_page_source')).toMatchObject({ note });
  expect(await server.call('browser_page_source', { filename: 'prices.html' })).toMatchObject({ note });
  const dump = await server.call('browser_dump_page');
  for (const told of [dump, JSON.parse(readFileSync(dump.artifacts.manifest, 'utf8'))])
    expect(told).toMatchObject({ source_note: note });
});

it('counts the pictures that a screenshot lacks, in the part that it shows', async () => {
  await show(`<p id=whole><img src=/sizeless.svg><img src=/counter.gif width=1 height=1><img src=/gone.png hidden><img></p>
    <p><img src=/garbled.png alt=""><iframe src=/framed></iframe><p style="background: url(/paper.png)">Orchard
    <p id=late style="min-height: 9px"><p style="margin-top: 1500px"><img src=/gone.png width=50 height=50>`);
  const noteOf = async (args = {}) => (await server.call('browser_take_screenshot', args)).note;
  expect(await noteOf({ selector: '#whole' })).toBeUndefined();
  expect(await noteOf()).toBe('Images that failed to load are missing: 3.');
  expect(await noteOf({ full_page: true })).toContain('Images that failed to load are missing: 4.');
  await evaluate(`late.innerHTML = '<img src=/never.png width=50 height=50>'`);
  expect(await noteOf({ selector: '#late' })).toBe('Images that had not loaded yet are missing: 1.');
});
