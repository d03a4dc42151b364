// Turns recognized words into text that shows what is uncertain.
import type { ReadingContext } from '../../document.js';
import { joinTableRows } from './rows.js';
import { type Finding, letterCount, type Line, median, sureLetters, sureShare, type Word, wordsOf } from './words.js';

const DOUBTFUL = 60;
const ILLEGIBLE = '[illegible]';

const REMEDY =
  'If it is in another language, start the server with --ocr-languages and a folder that has that language.';
const NOTES = {
  partial: 'OCR gives only the lines that it is sure of. The picture may have more, so look at it with image: true.',
  marks: `OCR is unsure of each word with [?] after it, and ${ILLEGIBLE} stands for lines that it could not read.`,
  poor: `OCR could not read much of what looks like text, so do not rely on the rest. ${REMEDY}`,
};

export function printFinding(finding: Finding, { note }: ReadingContext): string {
  const isReliable = sureShare(wordsOf(finding)) >= 0.6;
  const kept = finding.lines.filter((line) => isLegible(line, isReliable) || looksLikeText(line));
  const words = kept.flatMap((line) => line.words);
  if (letterCount(words) >= 20 && sureShare(words) < 0.7) note(NOTES.poor);
  let [text, last] = ['', ''];
  let above: Word[] = [];
  for (const line of joinTableRows({ ...finding, lines: kept })) {
    const printed = isLegible(line, isReliable) ? printLine(line.words) : ILLEGIBLE;
    if (printed === ILLEGIBLE || printed.includes('[?]')) note(NOTES.marks, printed === ILLEGIBLE ? 'cut' : 'remark');
    if (printed === ILLEGIBLE && last === ILLEGIBLE) continue;
    if (text) text += followsClosely(above, line.words) ? '\n' : '\n\n';
    text += printed;
    [above, last] = [line.words, printed];
  }
  if (text && !isReliable) note(NOTES.partial);
  return text;
}

function followsClosely(above: Word[], below: Word[]): boolean {
  const [[first], [second]] = [above, below];
  if (!first || !second) return false;
  const step = second.top + second.height - first.top - first.height;
  return step > 0 && step < 2.2 * Math.max(...[...above, ...below].map(({ height }) => height));
}

/** Leaves and brickwork read as short words. Where most of a picture is like that, a line needs more to be believed. */
function isLegible({ words }: Line, isReliable: boolean): boolean {
  if (!isReliable) return sureShare(words) >= 0.5 && words.some((word) => sureLetters([word]) >= 4);
  const hasFigure = words.some(({ text, confidence }) => /\d/.test(text) && confidence > DOUBTFUL / 2);
  return hasFigure || words.some((word) => word.confidence >= DOUBTFUL && letterCount([word]) > 0);
}

/** Print in an unknown script still comes as long words of an even height. */
function looksLikeText({ words }: Line): boolean {
  const height = median(words.map((word) => word.height));
  const even = words.filter((word) => letterCount([word]) >= 4 && Math.abs(word.height - height) < height / 2);
  return letterCount(even) >= 8 && letterCount(even) >= letterCount(words) / 2;
}

function printLine(words: Word[]): string {
  const height = median(words.map((word) => word.height));
  const parts = words.map((word, index) => {
    const before = words[index - 1];
    const space = before && (word.left - before.left - before.width > 2 * height ? '\t' : ' ');
    return `${space ?? ''}${word.text}${word.confidence < DOUBTFUL && letterCount([word]) > 0 ? '[?]' : ''}`;
  });
  // A line that begins with [ is indented, so that it cannot pass for one of our markers.
  return parts.join('').replace(/^\[/, ' [');
}
