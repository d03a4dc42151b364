// The words that Tesseract finds in a picture, and how far they can be trusted.
import { damaged } from '../../faults.js';
import type { Raster } from './raster.js';
import type { Api, Tesseract } from './tesseract.js';

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Word extends Box {
  text: string;
  /** Tesseract's confidence, from 0 to 100. */
  confidence: number;
}

export interface Line {
  /** Lines with the same block are one column or heading. */
  block: string;
  words: Word[];
}

export interface Finding {
  lines: Line[];
  /** How far a line falls for each pixel to the right. */
  slope: number;
}

const WORD_LEVEL = '5';
const SURE = 75;
let findings = 0;

export function findWords(core: Tesseract, api: Api, { width, height, data }: Raster): Finding {
  const pixels = core.allocate(data.length);
  core.heap().set(data, pixels);
  api.SetImage(pixels, width, height, 1, width);
  core._free(pixels);
  if (api.Recognize(null) !== 0) throw damaged('could not be read by OCR');
  const lines = new Map<string, Line>();
  findings++;
  for (const row of api.GetTSVText(0).split('\n')) {
    const [level, , block, paragraph, number, , ...rest] = row.split('\t');
    const text = rest[5]?.trim();
    if (level !== WORD_LEVEL || !text) continue;
    const [left = 0, top = 0, across = 0, down = 0, confidence = 0] = rest.map(Number);
    const key = `${block} ${paragraph} ${number}`;
    const line = lines.get(key) ?? { block: `${findings} ${block}`, words: [] };
    line.words.push({ text, confidence, left, top, width: across, height: down });
    lines.set(key, line);
  }
  const slope = -api.GetGradient() || 0;
  api.Clear();
  return { lines: [...lines.values()], slope };
}

export function wordsOf({ lines }: Finding): Word[] {
  return lines.flatMap(({ words }) => words);
}

export function letterCount(words: Word[]): number {
  return words.reduce((sum, { text }) => sum + (text.match(/[\p{L}\p{N}]/gu)?.length ?? 0), 0);
}

/** Counts the letters that Tesseract is sure of, without single ones, which are often only specks. */
export function sureLetters(words: Word[]): number {
  return letterCount(words.filter((word) => word.confidence >= SURE && letterCount([word]) > (isDense(word) ? 0 : 1)));
}

export function sureShare(words: Word[]): number {
  return sureLetters(words) / Math.max(letterCount(words), 1);
}

function isDense({ text }: Word): boolean {
  return /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u.test(text);
}

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? 0;
}
