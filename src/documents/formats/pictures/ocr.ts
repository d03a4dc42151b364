// The text in a picture. A picture that reads badly is tried again in other ways.
import type { ReadingContext } from '../../document.js';
import { startWithLanguages } from './languages.js';
import { printFinding } from './lines.js';
import { cropped, doubled, greyed, oriented, type Raster, scaled, type Size } from './raster.js';
import { type Api, loadTesseract } from './tesseract.js';
import { type Box, type Finding, findWords, median, sureLetters, sureShare, wordsOf } from './words.js';

/** This is about a sheet of A4 at 300 dpi. */
export const MOST_OCR_PIXELS = 9_000_000;
/** Tesseract keeps coordinates in 16 bits. */
const LONGEST_SIDE = 30_000;
const SMALL_PRINT_PIXELS = 14;
const SAMPLE_SIDE = 720;
/** EXIF's orientation values for a turn to the right, upside down and to the left. */
const TURNS = [6, 3, 8];
/** Tesseract's binarization methods: one threshold for the whole picture, or one for each neighbourhood. */
const THRESHOLDS = { even: '0', local: '2' };
/** No further attempt begins after this long. */
const RETRY_MS = 20_000;

const SHRUNK = 'A very large picture was scaled down for OCR, so its small print may be missing.';

type Find = (grey: Raster, threshold?: string) => Finding;

let api: Api | undefined;

export function fitOcr(size: Size, { note }: ReadingContext): Size {
  const { width, height } = size;
  const factor = Math.min(Math.sqrt(MOST_OCR_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height), 1);
  if (factor < 0.45) note(SHRUNK);
  return scaled(size, factor);
}

/** Reads a picture by OCR. Gives an empty text for a picture that has none. */
export async function recognize(raster: Raster, context: ReadingContext): Promise<string> {
  const core = await loadTesseract();
  const engine = (api ??= configured(startWithLanguages(core, context)));
  const find: Find = (grey, threshold = THRESHOLDS.even) => {
    context.beginOcr();
    engine.SetVariable('thresholding_method', threshold);
    return findWords(core, engine, grey);
  };
  return printFinding(bestFinding(raster, find), context);
}

function configured(engine: Api): Api {
  // By default Tesseract takes the picture for one block of text, and reads across columns.
  engine.SetVariable('tessedit_pageseg_mode', '3');
  // A page that lies on its side is turned here, so that the places of its words can be trusted.
  engine.SetVariable('textord_tabfind_vertical_text', '0');
  return engine;
}

function bestFinding(raster: Raster, find: Find): Finding {
  const deadline = Date.now() + RETRY_MS;
  const grey = greyed(raster, (red, green, blue) => (77 * red + 150 * green + 29 * blue) >> 8);
  const sample = busiestPart(grey);
  const { turn, finding } = bestTurn(sample, find);
  let prepare = (view: Raster): Raster => oriented(view, turn);
  let best = sample === grey ? finding : find(prepare(grey));
  const isSmallPrint = median(wordsOf(best).map(({ height }) => height)) < SMALL_PRINT_PIXELS;
  if (isSmallPrint && grey.data.length * 4 <= MOST_OCR_PIXELS && Math.max(grey.width, grey.height) * 2 < LONGEST_SIDE) {
    const enlarged = find(doubled(prepare(grey)));
    if (score(enlarged) >= score(best)) [best, prepare] = [enlarged, (view) => doubled(oriented(view, turn))];
  }
  // Taking each pixel's brightest channel makes a red or blue stamp as light as the paper, and leaves print black.
  if (hasColour(raster) && Date.now() < deadline) best = combined(best, find(prepare(greyed(raster, Math.max))));
  if (hasShade(grey) && Date.now() < deadline) best = combined(best, find(prepare(grey), THRESHOLDS.local));
  return best;
}

function score(finding: Finding): number {
  return sureLetters(wordsOf(finding));
}

/** This build of Tesseract cannot tell a page's direction, so a part of the page is read in each. */
function bestTurn(sample: Raster, find: Find): { turn: number; finding: Finding } {
  let best = { turn: 1, finding: find(sample) };
  for (const turn of TURNS) {
    if (sureShare(wordsOf(best.finding)) > 0.7 && score(best.finding) >= 15) break;
    const finding = find(oriented(sample, turn));
    if (score(finding) > 1.5 * score(best.finding) + 3 && sureShare(wordsOf(finding)) > 0.4) best = { turn, finding };
  }
  return best;
}

/** The part with the most sharp edges, which is where the print is. */
function busiestPart(grey: Raster): Raster {
  if (grey.data.length < 1.5 * SAMPLE_SIDE ** 2) return grey;
  const size = { width: Math.min(grey.width, SAMPLE_SIDE), height: Math.min(grey.height, SAMPLE_SIDE) };
  let best = { left: 0, top: 0, edges: 0 };
  for (let top = 0; top + size.height <= grey.height; top += SAMPLE_SIDE / 6)
    for (let left = 0; left + size.width <= grey.width; left += SAMPLE_SIDE / 6) {
      let edges = 0;
      for (let y = top; y < top + size.height; y += 7)
        for (let at = y * grey.width + left, end = at + size.width - 3; at < end; at += 3)
          if (Math.abs((grey.data[at] ?? 0) - (grey.data[at + 3] ?? 0)) > 60) edges++;
      if (edges > best.edges) best = { left, top, edges };
    }
  return cropped(grey, best.left, best.top, size);
}

function hasColour({ channels, data }: Raster): boolean {
  if (channels === 1) return false;
  let coloured = 0;
  for (let at = 0; at < data.length; at += 3) {
    const [red, green, blue] = [data[at] ?? 0, data[at + 1] ?? 0, data[at + 2] ?? 0];
    if (Math.max(red, green, blue) - Math.min(red, green, blue) > 70) coloured++;
  }
  return coloured > data.length / 3 / 1000;
}

/** Whether much of the picture is grey. Print alone covers far less, so that is a shadow, a dark ground or a photo. */
function hasShade({ data }: Raster): boolean {
  let shaded = 0;
  for (let at = 0; at < data.length; at += 7) if ((data[at] ?? 0) > 20 && (data[at] ?? 0) < 170) shaded += 7;
  return shaded > data.length / 5;
}

/** The better of two readings of a picture, with the lines that only the other one could read. */
function combined(first: Finding, second: Finding): Finding {
  const [better, other] = score(second) > score(first) ? [second, first] : [first, second];
  const known = better.lines.filter(({ words }) => sureLetters(words) > 0).flatMap(({ words }) => words);
  const added = other.lines
    .map((line) => ({ ...line, words: line.words.filter((word) => !known.some((each) => overlap(word, each))) }))
    .filter(({ words }) => sureLetters(words) >= 4 && sureShare(words) > 0.7);
  return { ...better, lines: [...better.lines, ...added] };
}

function overlap(a: Box, b: Box): boolean {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const down = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return across > 0 && down > 0 && across * down > 0.3 * a.width * a.height;
}
