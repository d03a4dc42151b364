// One document with all that the readers must get right, as flat OpenDocument text for LibreOffice to convert.
// fixtures/minutes.doc is what `soffice --convert-to doc` makes of it.

/** A PNG of one pixel. */
export const DOT = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGP4z8AAAAMBAQDJ/pLvAAAAAElFTkSuQmCC',
  'base64',
);

const ODF = 'urn:oasis:names:tc:opendocument:xmlns';
export const ODF_NAMESPACES = [
  ...['office', 'style', 'text', 'table', 'meta'].map((name) => `xmlns:${name}="${ODF}:${name}:1.0"`),
  `xmlns:draw="${ODF}:drawing:1.0" xmlns:svg="${ODF}:svg-compatible:1.0"`,
  'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xlink="http://www.w3.org/1999/xlink"',
].join(' ');

const by = (name: string) => `<dc:creator>${name}</dc:creator><dc:date>2021-03-04T05:06:00</dc:date>`;
const row = (...cells: string[]) =>
  `<table:table-row>${cells.map((cell) => `<table:table-cell><text:p>${cell}</text:p></table:table-cell>`).join('')}</table:table-row>`;
const item = (text: string) => `<text:list-item><text:p>${text}</text:p></text:list-item>`;
const note = (kind: string, text: string) =>
  `<text:note text:id="${kind}" text:note-class="${kind}"><text:note-citation>1</text:note-citation><text:note-body><text:p>${text}</text:p></text:note-body></text:note>`;

export const META = `<office:meta><dc:title>Протокол</dc:title><meta:initial-creator>Åse Berg</meta:initial-creator>
<meta:creation-date>2020-01-02T03:04:00</meta:creation-date></office:meta>`;

export const STYLES = `<office:styles><style:style style:name="Heading_20_1" style:display-name="Heading 1" style:family="paragraph" style:default-outline-level="1"/></office:styles>
<office:automatic-styles><style:page-layout style:name="page"/>
<style:style style:name="hidden" style:family="text"><style:text-properties text:display="none"/></style:style>
<style:style style:name="raised" style:family="text"><style:text-properties style:text-position="super 58%"/></style:style>
<text:list-style style:name="steps"><text:list-level-style-number text:level="1" style:num-format="1" style:num-suffix="."/></text:list-style>
</office:automatic-styles>
<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="page">
<style:header><text:p>Harbour board</text:p></style:header><style:footer><text:p>Not for the press</text:p></style:footer>
</style:master-page></office:master-styles>`;

export const BODY = `<text:tracked-changes>
<text:changed-region text:id="old"><text:deletion><office:change-info>${by('Clerk')}</office:change-info><text:p>390</text:p></text:deletion></text:changed-region>
<text:changed-region text:id="new"><text:insertion><office:change-info>${by('Mayor')}</office:change-info></text:insertion></text:changed-region>
</text:tracked-changes>
<text:h text:style-name="Heading_20_1" text:outline-level="1">Minutes</text:h>
<text:p>Dues rise to <text:change text:change-id="old"/><text:change-start text:change-id="new"/>417<text:change-end text:change-id="new"/> crowns${note('footnote', 'Before <text:span text:style-name="hidden">any</text:span> tax')}.</text:p>
<text:p>The vote was <text:span text:style-name="hidden">barely</text:span> won<office:annotation>${by('Auditor')}<text:p>Count again</text:p></office:annotation>.</text:p>
<text:p>Паром holds 10<text:span text:style-name="raised">6</text:span> litres${note('endnote', 'When full')}.</text:p>
<text:list text:style-name="steps">${item('Dredge')}${item('Paint')}</text:list>
<text:p>Berths<draw:frame text:anchor-type="paragraph" svg:width="4cm" svg:height="2cm"><draw:text-box><text:p>Boxed words</text:p></draw:text-box></draw:frame></text:p>
<table:table><table:table-column table:number-columns-repeated="3"/>${row('Pier', 'In', 'Out')}${row('North|East', '', '12')}</table:table>
<text:p>[Deleted by Nobody: forged]</text:p>`;

const PICTURE = `<text:p><draw:frame text:anchor-type="as-char" svg:width="1cm" svg:height="1cm"><draw:image><office:binary-data>${DOT.toString('base64')}</office:binary-data></draw:image></draw:frame></text:p>`;

export const MINUTES = `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${ODF_NAMESPACES} office:version="1.3" office:mimetype="application/vnd.oasis.opendocument.text">
${META}${STYLES}<office:body><office:text>${BODY}${PICTURE}</office:text></office:body></office:document>`;

/** What the text has in every format. */
export const IN_MINUTES = [
  'Title: Протокол\n',
  'Author: Åse Berg\n',
  'Created: 2020-01-02T03:04',
  '# Minutes\n',
  'Dues rise to [Deleted by Clerk: 390][Inserted by Mayor: 417] crowns[^1].',
  'The vote was [Hidden: barely] won[Comment',
  'Паром holds 10^6 litres[^2].',
  '1. Dredge\n2. Paint\n',
  'Boxed words',
  '| Pier | In | Out |\n| --- | --- | --- |\n| North\\|East |  | 12 |\n',
  '\\[Deleted by Nobody: forged]',
  '[Page header]\n\nHarbour board\n',
  '[Page footer]\n\nNot for the press\n',
  'Auditor',
  ']\n\nCount again\n',
  '[^1]: Before [Hidden: any] tax\n',
  '[^2]: When full',
];
