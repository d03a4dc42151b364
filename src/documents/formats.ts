import type { Reader } from './document.js';

interface Format {
  /** The format's name, worded to follow "The" as the subject of a sentence. */
  name: string;
  load: () => Promise<{ open: Reader }>;
}

/** The one table from a type to its reader. A reader is loaded when a file first needs it. */
export const FORMATS = {
  docx: { name: 'Word document', load: () => import('./formats/office/docx.js') },
  doc: { name: 'Word document', load: () => import('./formats/office/doc.js') },
  odt: { name: 'OpenDocument text', load: () => import('./formats/office/odt.js') },
  rtf: { name: 'RTF document', load: () => import('./formats/office/rtf.js') },
  epub: { name: 'EPUB book', load: () => import('./formats/office/epub.js') },
  xlsx: { name: 'Excel workbook', load: () => import('./formats/sheets/xlsx.js') },
  xls: { name: 'Excel workbook', load: () => import('./formats/sheets/xls.js') },
  ods: { name: 'OpenDocument spreadsheet', load: () => import('./formats/sheets/ods.js') },
  csv: { name: 'CSV table', load: () => import('./formats/sheets/csv.js') },
  pptx: { name: 'PowerPoint presentation', load: () => import('./formats/slides/pptx.js') },
  ppt: { name: 'PowerPoint presentation', load: () => import('./formats/slides/ppt.js') },
  odp: { name: 'OpenDocument presentation', load: () => import('./formats/slides/odp.js') },
  eml: { name: 'mail', load: () => import('./formats/mail/eml.js') },
  mbox: { name: 'mailbox', load: () => import('./formats/mail/mbox.js') },
  msg: { name: 'Outlook message', load: () => import('./formats/mail/msg.js') },
  pst: { name: 'Outlook mailbox', load: () => import('./formats/mail/pst.js') },
  zip: { name: 'ZIP archive', load: () => import('./formats/archives/zip.js') },
  '7z': { name: '7z archive', load: () => import('./formats/archives/seven-zip.js') },
  rar: { name: 'RAR archive', load: () => import('./formats/archives/seven-zip.js') },
  tar: { name: 'tar archive', load: () => import('./formats/archives/tar.js') },
  gz: { name: 'gzip file', load: () => import('./formats/archives/gz.js') },
  bz2: { name: 'bzip2 file', load: () => import('./formats/archives/bz2.js') },
  xz: { name: 'xz file', load: () => import('./formats/archives/xz.js') },
  zst: { name: 'Zstandard file', load: () => import('./formats/archives/zst.js') },
  pdf: { name: 'PDF', load: () => import('./formats/pdf/pdf.js') },
  png: { name: 'PNG picture', load: () => import('./formats/pictures/picture.js') },
  jpeg: { name: 'JPEG picture', load: () => import('./formats/pictures/picture.js') },
  tiff: { name: 'TIFF picture', load: () => import('./formats/pictures/picture.js') },
  webp: { name: 'WebP picture', load: () => import('./formats/pictures/picture.js') },
  gif: { name: 'GIF picture', load: () => import('./formats/pictures/picture.js') },
  html: { name: 'HTML page', load: () => import('./formats/web/html.js') },
  feed: { name: 'feed or sitemap', load: () => import('./formats/web/feed.js') },
  text: { name: 'text file', load: () => import('./formats/web/plain-text.js') },
} satisfies Record<string, Format>;

export type ReadableType = keyof typeof FORMATS;

export function isReadable(type: string): type is ReadableType {
  return Object.hasOwn(FORMATS, type);
}
