import type { PDFDocumentProxy } from 'unpdf/pdfjs';

/** Each label, with its key in the Info dictionary and in XMP. */
const NAMES = [
  ['Title', 'Title', 'dc:title'],
  ['Author', 'Author', 'dc:creator'],
  ['Company', 'Company', 'pdfx:company'],
  ['Program', 'Creator', 'xmp:creatortool'],
  ['Producer', 'Producer', 'pdf:producer'],
] as const;
const DATES = [
  ['Created', 'CreationDate', 'xmp:createdate'],
  ['Modified', 'ModDate', 'xmp:modifydate'],
] as const;
const PDF_DATE = /^(?:D:)?(\d{4})(\d\d)?(\d\d)?(?:(\d\d)(\d\d)?(\d\d)?(?:(Z)[\d']*|([+-]\d\d)'?(\d\d)?'?)?)?$/;

type Info = Record<string, unknown> & { Custom?: Map<string, unknown> };

interface Xmp {
  get(key: string): unknown;
  getRaw(): unknown;
}

export async function metadataOf(
  pdf: PDFDocumentProxy,
): Promise<{ metadata: Record<string, string>; hasXfaForm: boolean }> {
  const found = await pdf.getMetadata().catch(() => undefined);
  const info = (found?.info ?? {}) as Info;
  const inInfo = (key: string): string => textOf(info[key] ?? info.Custom?.get(key));
  const xmp = found?.metadata as Xmp | null | undefined;
  const rawXmp = textOf(xmp?.getRaw());
  // XMP can also give a value as an attribute, which pdf.js passes over.
  const inXmp = (key: string): string =>
    textOf(xmp?.get(key) ?? new RegExp(`\\s${key}=(["'])([^<]*?)\\1`, 'i').exec(rawXmp)?.[2]);

  const metadata: Record<string, string> = {};
  for (const [label, infoKey, xmpKey] of NAMES) {
    const [first, second] = [inInfo(infoKey), inXmp(xmpKey)];
    metadata[label] = first || second;
    // A program that changes or clears Info or XMP often leaves the other as it was, so both are given.
    if (first && second !== first) metadata[`${label} in XMP`] = second;
  }
  for (const [label, infoKey, xmpKey] of DATES)
    metadata[label] = isoDate(inInfo(infoKey)) ?? (inXmp(xmpKey) || inInfo(infoKey));
  return { metadata, hasXfaForm: info.IsXFAPresent === true };
}

function textOf(value: unknown): string {
  return [value]
    .flat()
    .filter((each) => typeof each === 'string')
    .join(', ')
    .trim();
}

function isoDate(stored: string): string | undefined {
  const match = PDF_DATE.exec(stored);
  if (!match) return undefined;
  const [, year, month, day, hour, minute = '00', second = '00', utc = '', zoneHours, zoneMinutes = '00'] = match;
  const date = [year, month, day].filter(Boolean).join('-');
  return hour ? `${date}T${hour}:${minute}:${second}${zoneHours ? `${zoneHours}:${zoneMinutes}` : utc}` : date;
}
