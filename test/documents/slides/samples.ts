import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import type { Sample } from '../reader.js';

const zip = (files: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]))));

export const paragraph = (text: string, style = '') => `<a:p>${style}<a:r><a:t>${text}</a:t></a:r></a:p>`;

export const shape = (paragraphs: string, placeholder = '', facts = '') =>
  `<p:sp><p:nvSpPr><p:cNvPr ${facts}/><p:nvPr>${placeholder && `<p:ph type="${placeholder}"/>`}</p:nvPr></p:nvSpPr><p:txBody>${paragraphs}</p:txBody></p:sp>`;

export const graphic = (data: string) =>
  `<p:graphicFrame><a:graphic><a:graphicData>${data}</a:graphicData></a:graphic></p:graphicFrame>`;

export const page = (shapes: string, root = 'sld', attributes = '') =>
  `<p:${root} ${attributes}><p:cSld><p:spTree>${shapes}</p:spTree></p:cSld></p:${root}>`;

/** Each relationship has its type as its id. */
export const relationships = (targets: Record<string, string>) =>
  `<Relationships>${Object.entries(targets)
    .map(
      ([type, target]) =>
        `<Relationship Id="${type}" Type="x/${type}" Target="${target}"${target.startsWith('http') ? ' TargetMode="External"' : ''}/>`,
    )
    .join('')}</Relationships>`;

/** The parts of the slides are numbered backwards, so that their names do not give the order. */
export function pptx(slides: string[], more: Record<string, string> = {}): Buffer {
  const names = slides.map((_, index) => `slide${slides.length - index}`);
  const targets = Object.fromEntries(names.map((name) => [name, `slides/${name}.xml`]));
  return zip({
    '[Content_Types].xml': '<Types/>',
    'ppt/presentation.xml': `<p:presentation><p:sldIdLst>${names.map((name) => `<p:sldId id="1" r:id="${name}"/>`).join('')}</p:sldIdLst></p:presentation>`,
    'ppt/_rels/presentation.xml.rels': relationships({ ...targets, authors: 'authors.xml' }),
    ...Object.fromEntries(slides.flatMap((slide, index) => (slide ? [[`ppt/slides/${names[index]}.xml`, slide]] : []))),
    ...more,
  });
}

const NAMESPACES = Object.entries({
  ...{ office: 'office', style: 'style', text: 'text', table: 'table', draw: 'drawing' },
  ...{ presentation: 'presentation', svg: 'svg-compatible' },
})
  .map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`)
  .concat('xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:dc="http://purl.org/dc/elements/1.1/"')
  .concat('xmlns:officeooo="http://openoffice.org/2009/office"')
  .join(' ');
const frame = (content: string, attributes = '') =>
  `<draw:frame svg:x="2cm" svg:y="2cm" svg:width="20cm" svg:height="4cm" ${attributes}>${content}</draw:frame>`;
const box = (content: string, placeholder = '') =>
  frame(
    `<draw:text-box>${content}</draw:text-box>`,
    placeholder && `presentation:class="${placeholder}" presentation:style-name="plain"`,
  );
const row = (...cells: string[]) =>
  `<table:table-row>${cells.map((cell) => `<table:table-cell><text:p>${cell}</text:p></table:table-cell>`).join('')}</table:table-row>`;
const DOT = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

/** LibreOffice made fixtures/harbour.ppt from this. */
const HARBOUR = `<office:automatic-styles>
  <style:style style:name="plain" style:family="presentation"/>
  <style:style style:name="hidden" style:family="drawing-page"><style:drawing-page-properties presentation:visibility="hidden"/></style:style>
  <style:style style:name="raised" style:family="text"><style:text-properties style:text-position="super 58%"/></style:style>
  <text:list-style style:name="dots">${[1, 2].map((level) => `<text:list-level-style-bullet text:level="${level}" text:bullet-char="•"/>`).join('')}</text:list-style>
</office:automatic-styles><office:body><office:presentation>
  <draw:page>
    ${box('<text:p>Harbour dues</text:p>', 'title')}
    ${box('<text:list text:style-name="dots"><text:list-item><text:p>Паром</text:p><text:list><text:list-item><text:p>10<text:span text:style-name="raised">6</text:span> litres</text:p></text:list-item></text:list></text:list-item></text:list>')}
    ${box('<text:p>See <text:a xlink:href="http://mill.test/dues">the list</text:a></text:p><text:p>[Slide 9 of 9]</text:p>')}
    <officeooo:annotation><dc:creator>Clerk</dc:creator><dc:date>2021-03-04T09:30:00</dc:date><text:p>Check this</text:p></officeooo:annotation>
  </draw:page>
  <draw:page/>
  <draw:page draw:style-name="hidden">
    ${frame(`<table:table><table:table-column table:number-columns-repeated="3"/>${row('Berth', 'In', 'Out')}${row('A|B', '', '417')}</table:table>`)}
    ${frame(`<draw:image><office:binary-data>${DOT}</office:binary-data></draw:image>`)}
    <presentation:notes>${box('<text:p>Do not mention the audit</text:p>', 'notes')}</presentation:notes>
  </draw:page>
</office:presentation></office:body>`;

const ODP = 'application/vnd.oasis.opendocument.presentation';
export const FLAT_HARBOUR = `<?xml version="1.0" encoding="UTF-8"?><office:document ${NAMESPACES} office:version="1.3" office:mimetype="${ODP}">${HARBOUR}</office:document>`;

export const odp = (content = HARBOUR, more: Record<string, string> = {}) =>
  zip({
    mimetype: ODP,
    'content.xml': `<office:document-content ${NAMESPACES}>${content}</office:document-content>`,
    ...more,
  });

export const ppt = () => readFileSync(new URL('fixtures/harbour.ppt', import.meta.url));

/** The slides of the harbour's presentation, in whichever format. The name of its picture is left out. */
export const HARBOUR_TEXT = `[Slide 1 of 3]
# Harbour dues

- Паром
  - 10^(6) litres

See [the list](http://mill.test/dues)
\\[Slide 9 of 9]

[Comment by Clerk at 2021-03-04T09:30:00]
Check this

[Slide 2 of 3]

[Slide 3 of 3]
[Hidden slide]

| Berth | In | Out |
| --- | --- | --- |
| A\\|B |  | 417 |

[Picture]

[Speaker notes]
Do not mention the audit`;

export const slidesIn = (text = '') =>
  text
    .slice(text.indexOf('[Slide'))
    .replace(/\[Picture .*\]/, '[Picture]')
    .trimEnd();

const words = 'Harbour dues';
export const SAMPLES: Sample[] = [
  { name: 'harbour.pptx', type: 'pptx', make: () => pptx([page(shape(paragraph(words), 'title')), page('')]), words },
  { name: 'harbour.odp', type: 'odp', make: () => odp(), words },
  { name: 'harbour.ppt', type: 'ppt', make: ppt, words },
];
