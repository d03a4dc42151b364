// What an address leads to, as far as its name tells.
import { segmentsOf } from './address.js';
import { parametersOf } from './parameters.js';

/** A `part` is a style sheet, script or font. */
export type FileKind = 'document' | 'media' | 'part';

const ENDINGS: Record<FileKind, string> = {
  document: `pdf doc docx docm dot dotx xls xlsx xlsm xlsb ppt pptx pps ppsx odt ods odp odg rtf epub txt md csv tsv json jsonl
    xml log sql eml msg mbox pst ost ics vcf sqlite db zip 7z rar tar gz tgz bz2 xz zst`,
  media: `jpg jpeg jpe jfif png apng gif webp avif heic heif jxl bmp tif tiff svg svgz ico psd cr2 nef dng
    mp3 m4a m4b aac wav flac ogg oga opus wma aif aiff mid amr mp4 m4v mov avi mkv webm wmv flv mpg mpeg ogv 3gp m2ts m3u8 vob`,
  part: 'css js mjs woff woff2 ttf otf eot wasm webmanifest',
};
const KINDS = new Map(
  Object.entries(ENDINGS).flatMap(([kind, endings]) => endings.split(/\s+/).map((each) => [each, kind as FileKind])),
);
const NAMES_FILE = /^(f|file|file_?name|name|path|media|image|img|src|doc|document|attachment|download)$/i;

export function endingOf(name: string): string {
  return /\.([a-z\d]{1,11})$/i.exec(name)?.[1]?.toLowerCase() ?? '';
}

export function kindOfName(name: string): FileKind | undefined {
  return KINDS.get(endingOf(name));
}

/** Undefined for what may be a page. The name can also be in the query, as in `fetch.php?media=plan.pdf`. */
export function kindOfAddress(url: URL): FileKind | undefined {
  const [name = '', folder = ''] = segmentsOf(url).reverse();
  const kind = kindOfName(name);
  // Node.js is also the title of an article.
  if (kind === 'part' && /^(wiki|tags?|tagged|topics?|category)$/i.test(folder)) return undefined;
  const inQuery = parametersOf(url).filter((parameter) => NAMES_FILE.test(parameter.name));
  return kind ?? inQuery.map(({ value }) => kindOfName(value)).find(Boolean);
}

/** The endings that a picture, audio or video of this type may have. Undefined for any other type. */
export function mediaEndings(contentType: string | undefined): string[] | undefined {
  const subtype = /^\s*(?:(?:image|audio|video)\/|application\/(?=ogg|mp4))(?:x-)?(\w*)/i.exec(contentType ?? '')?.[1];
  if (subtype === undefined) return undefined;
  const usual: Record<string, string> = { jpeg: 'jpg', mpeg: 'mp3', quicktime: 'mov', matroska: 'mkv' };
  return [subtype, usual[subtype.toLowerCase()] ?? subtype];
}
