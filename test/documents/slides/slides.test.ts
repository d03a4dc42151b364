import CFB from 'cfb';
import { describe, expect, test } from 'vitest';
import { useReader } from '../reader.js';
import { graphic, HARBOUR_TEXT, odp, page, paragraph, ppt, pptx, relationships, shape, slidesIn } from './samples.js';

const reader = useReader();
const textOf = async (file: string | Buffer, more = {}) => slidesIn((await reader.read(file, more)).$text);
const LINKS = 'ppt/slides/_rels/slide1.xml.rels';

describe('pptx', () => {
  test('gives the slides in the order shown, and numbers empty, hidden and missing ones too', async () => {
    const titled = page(shape(paragraph('Body'), 'body') + shape(paragraph('First'), 'title'));
    const file = reader.save(pptx([titled, page(''), '', page(shape(paragraph('Last')), 'sld', 'show="0"')]));
    const last = '[Slide 4 of 4]\n[Hidden slide]\n\nLast';
    expect(await textOf(file)).toBe(
      `[Slide 1 of 4]\n# First\n\n- Body\n\n[Slide 2 of 4]\n\n[Slide 3 of 4]\n[Unreadable]\n\n${last}`,
    );
    expect(await textOf(file, { page: 4 })).toBe(last);
  });

  test('marks what the master shows, footers, notes, comments and hidden shapes', async () => {
    const comment = (name: string, more = '') =>
      `<p188:${name} authorId="7" created="2021-03-04T09:30:00.123">${more}<p188:txBody>${paragraph(name)}</p188:txBody></p188:${name}>`;
    const file = pptx([page(shape(paragraph('Draft'), '', 'hidden="1"') + shape(paragraph('Mill Ltd'), 'ftr'))], {
      [LINKS]: relationships({ slideLayout: '../layout.xml', notesSlide: '../notes.xml', comments: '/ppt/talk.xml' }),
      'ppt/layout.xml': page(shape(paragraph('Click here'), 'title') + shape(paragraph('Secret')), 'sldLayout'),
      'ppt/notes.xml': page(shape(paragraph('Smile'), 'body') + shape(paragraph('1'), 'sldNum'), 'notes'),
      'ppt/talk.xml': `<p188:cmLst>${comment('cm', `<p188:replyLst>${comment('reply')}</p188:replyLst>`)}</p188:cmLst>`,
      'ppt/authors.xml': '<p188:authorLst><p188:author id="7" name="Clerk"/></p188:authorLst>',
    });
    expect((await textOf(file)).split(/\n+/)).toEqual([
      ...['[Slide 1 of 1]', '[Hidden shape]', 'Draft', '[End of hidden shape]', '[From the slide master]', 'Secret'],
      ...['[Header and footer]', 'Mill Ltd', '[Speaker notes]', 'Smile'],
      ...['[Comment by Clerk at 2021-03-04T09:30:00]', 'cm', '[Comment by Clerk at 2021-03-04T09:30:00]', 'reply'],
    ]);
  });

  test('numbers lists, marks struck text, and gives content that is stored twice once', async () => {
    const numbered = ['One', 'Two'].map((text) => paragraph(text, '<a:pPr><a:buAutoNum startAt="3"/></a:pPr>'));
    const struck = shape('<a:p><a:r><a:rPr strike="sngStrike"/><a:t>390</a:t></a:r></a:p>');
    const twice = `<mc:AlternateContent><mc:Choice>${struck}</mc:Choice><mc:Fallback>${struck}</mc:Fallback></mc:AlternateContent>`;
    expect(await textOf(pptx([page(shape(numbered.join('')) + twice)]))).toBe(
      '[Slide 1 of 1]\n3. One\n4. Two\n\n~~390~~',
    );
  });

  test('reads the values of a chart and the words of a diagram', async () => {
    const cache = (format: string, points: Record<number, string>) =>
      `<c:numCache><c:formatCode>${format}</c:formatCode>${Object.entries(points)
        .map(([index, value]) => `<c:pt idx="${index}"><c:v>${value}</c:v></c:pt>`)
        .join('')}</c:numCache>`;
    const file = pptx([page(graphic('<c:chart r:id="chart"/>') + graphic('<dgm:relIds r:dm="data"/>'))], {
      [LINKS]: relationships({ chart: '../chart.xml', data: '../data.xml' }),
      'ppt/chart.xml': `<c:chartSpace><c:ser><c:tx><c:v>Rise</c:v></c:tx><c:cat>${cache('m/d/yyyy', ['44259', '44260'])}</c:cat><c:val>${cache('0.0%', { 1: '7.4999999999999997E-2' })}</c:val></c:ser></c:chartSpace>`,
      'ppt/data.xml': `<dgm:dataModel><dgm:pt><dgm:t>${paragraph('Board')}</dgm:t></dgm:pt></dgm:dataModel>`,
    });
    expect(await textOf(file)).toContain(
      '[Chart]\n\n|  | Rise |\n| --- | --- |\n| 2021-03-04 |  |\n| 2021-03-05 | 7.5% |\n\n[Diagram]\n\n- Board',
    );
  });

  test('marks an embedded object, and gives it as a member', async () => {
    const more = { [LINKS]: relationships({ object: '../dues.txt' }), 'ppt/dues.txt': '417 crowns' };
    const file = reader.save(pptx([page(graphic('<p:oleObj r:id="object"/>'))], more));
    const reply = await reader.read(file);
    expect(reply.$text).toContain('[Embedded object ppt/dues.txt]');
    expect(JSON.stringify(reply)).toContain('marked, but not read');
    expect((await reader.read(`${file}/ppt/dues.txt`)).$text).toContain('417 crowns');
  });
});

describe('odp and ppt', () => {
  test.each([
    ['odp', odp],
    ['ppt', ppt],
  ])('reads lists, links, tables, comments, notes and hidden slides in %s', async (_, make) => {
    expect(await textOf(make())).toBe(HARBOUR_TEXT);
  });

  test('gives a picture of a ppt as a member', async () => {
    const file = reader.save(ppt());
    const name = /\[Picture (.*)\]/.exec((await reader.read(file)).$text ?? '')?.[1];
    expect(JSON.stringify(await reader.read(`${file}/${name}`))).toMatch(/"type":"png"/);
  });

  test('reads the table of a chart in an odp', async () => {
    const table =
      '<table:table><table:table-row><table:table-cell><text:p>417</text:p></table:table-cell></table:table-row></table:table>';
    const file = odp(
      '<office:body><office:presentation><draw:page><draw:frame><draw:object xlink:href="./Object 1"/></draw:frame></draw:page></office:presentation></office:body>',
      {
        'Object 1/content.xml': `<x><office:body><office:chart><chart:chart>${table}</chart:chart></office:chart></office:body></x>`,
      },
    );
    expect(await textOf(file)).toContain('[Chart]\n\n| 417 |');
  });

  test('names an encrypted presentation', async () => {
    const locked = CFB.read(ppt(), { type: 'buffer' });
    CFB.utils.cfb_add(locked, '/EncryptedSummary', Buffer.of(1));
    const manifest = { 'META-INF/manifest.xml': '<manifest:encryption-data/>' };
    for (const file of [CFB.write(locked, { type: 'buffer' }) as Buffer, odp('', manifest)])
      expect(JSON.stringify(await reader.refusal(file))).toContain('document_encrypted');
  });
});

test.each([
  ['95', { Header: 'x', 'PowerPoint Document': 'x', Text_Content: 'Dues rise\rto 417' }],
  ['4', { PP40: '\0\0\x01\0\x05\0\0\0\x01\x02\x03\x04\x05\0\0\x01\0\x10\0\0\0Dues rise\rto 417\x0c\0' }],
])('gives the words of a file from PowerPoint %s, and says what they lack', async (_, streams) => {
  const file = CFB.utils.cfb_new();
  for (const [name, content] of Object.entries(streams)) CFB.utils.cfb_add(file, name, Buffer.from(content, 'latin1'));
  const { type, $text, note } = await reader.read(CFB.write(file, { type: 'buffer' }));
  expect([type, $text, note]).toEqual(['ppt', 'Dues rise\nto 417', expect.stringContaining('not parted into slides')]);
});
