import { knownCharset } from '../../text.js';

/** The charsets of Windows code pages whose name does not follow from their number. */
const NAMES: Record<number, string> = {
  866: 'ibm866',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  1200: 'utf-16le',
  10000: 'macintosh',
  20866: 'koi8-r',
  21866: 'koi8-u',
  38598: 'iso-8859-8-i',
  50220: 'iso-2022-jp',
  50221: 'iso-2022-jp',
  50222: 'iso-2022-jp',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
  65001: 'utf-8',
};
/** Outlook stores text in the Windows code page of a script, whichever one the mail was sent in. */
const STORED_AS: [stored: number, sent: number[]][] = [
  [932, [50220, 50221, 50222, 51932]],
  [1250, [28592]],
  [1251, [866, 20866, 21866, 28595]],
  [1252, [28605]],
  [1253, [28597]],
  [1255, [28598, 38598]],
  [1256, [28596]],
  [1257, [28594, 28603]],
];

export function charsetOfCodePage(page: number): string | undefined {
  return knownCharset(NAMES[page] ?? (page > 28590 ? `iso-8859-${page - 28590}` : `windows-${page}`));
}

export function storedCodePage(sent: number): number {
  return STORED_AS.find(([, pages]) => pages.includes(sent))?.[0] ?? sent;
}
