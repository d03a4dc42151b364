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

/** Windows code pages, each with the numbers of the languages that use it. */
const BY_LANGUAGE: [page: number, languages: number[]][] = [
  [874, [0x1e]],
  [932, [0x11]],
  [949, [0x12]],
  [1250, [0x05, 0x0e, 0x15, 0x18, 0x1b, 0x24]],
  [1251, [0x02, 0x19, 0x22, 0x23]],
  [1252, [0x06, 0x07, 0x0a, 0x0b, 0x0c, 0x10, 0x13, 0x14, 0x16, 0x1d]],
  [1253, [0x08]],
  [1254, [0x1f]],
  [1255, [0x0d]],
  [1256, [0x01, 0x29]],
];

/** English is left out, since it is also the locale of many who write in other scripts. */
export function codePageOfLocale(locale: number): number {
  return BY_LANGUAGE.find(([, languages]) => languages.includes(locale & 0x3ff))?.[0] ?? NaN;
}

export function charsetOfCodePage(page: number): string | undefined {
  return knownCharset(NAMES[page] ?? (page > 28590 ? `iso-8859-${page - 28590}` : `windows-${page}`));
}

export function storedCodePage(sent: number): number {
  return STORED_AS.find(([, pages]) => pages.includes(sent))?.[0] ?? sent;
}
