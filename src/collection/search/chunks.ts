// How long text is cut into rows of the index, and what is indexed so that no phrase is lost at a cut.
import { cutPoint } from '../../common/text.js';
import { blank, readingsOf, type Word } from './words.js';

/** The index finds a phrase of up to this many words wherever it lies. The rest of a longer one is compared with the text. */
export const INDEXED_PHRASE_WORDS = 8;
const REACH = INDEXED_PHRASE_WORDS - 1;
const CHUNK_CHARS = 4000;
/** Enough for the words within reach of a seam, and for the addresses of links among them. */
const SEAM_CHARS = 600;
/** No query has this word, so no phrase runs across it. */
const BARRIER = ' ¦ ';
const MOST_MARGIN_LINES = 2;
const LONGEST_MARGIN_LINE = 120;
/** Our own lines at the start and the end of a page. */
const MARKER_LINE = /^\[(?:Page \d|Link:|Field |Comment)[^\n]*\]$/gm;

/** Pieces that give the text again when they are joined. Each ends with a line or a word, if it can, and none is a scrap. */
export function chunksOf(text: string): string[] {
  const chunks: string[] = [];
  let start = 0;
  while (text.length - start > 1.5 * CHUNK_CHARS) {
    const earliest = start + CHUNK_CHARS / 2;
    const stretch = text.slice(earliest, cutPoint(text, start + CHUNK_CHARS));
    const ends = [stretch.lastIndexOf('\n'), stretch.lastIndexOf(' '), stretch.search(/[,;、。]/)];
    const end = earliest + (ends.find((index) => index >= 0) ?? stretch.length - 1) + 1;
    chunks.push(text.slice(start, end));
    start = end;
  }
  return [...chunks, text.slice(start)];
}

/** What the index holds for a chunk: its words, and the stretches in which another reading differs. */
export function indexedWords(text: string): string {
  const [asWritten = [], ...others] = readingsOf(text);
  return [asWritten, ...others.flatMap(differingStretches)].map(spelled).join(BARRIER);
}

/** What the index holds for the place where one chunk ends and the next begins. */
export function indexedSeam(before: string, after: string, isPageBreak: boolean): string {
  const tails = isPageBreak ? withoutMargin(before, 'foot').map((text) => `${text.trimEnd()}\n`) : [before];
  const heads = isPageBreak ? withoutMargin(after, 'head').map((text) => text.trimStart()) : [after];
  const stretches = tails.flatMap((whole) => {
    const tail = whole.slice(-SEAM_CHARS);
    const readings = heads.flatMap((head) => readingsOf(tail + head.slice(0, SEAM_CHARS)));
    return readings.map((words) => {
      const first = words.findIndex(({ end }) => end > tail.length);
      return first < 0 ? '' : spelled(words.slice(Math.max(first - REACH, 0), first + REACH + 1));
    });
  });
  return [...new Set(stretches)].join(BARRIER);
}

/** The texts that two chunks make together, in which the first keeps its offsets. */
export function acrossSeam(before: string, after: string, isPageBreak: boolean): string[] {
  if (!isPageBreak) return [before + after];
  const heads = withoutMargin(after, 'head');
  return withoutMargin(before, 'foot').flatMap((tail) => heads.map((head) => `${tail}\n${head}`));
}

/** A sentence may go on after a page number and a running head, so a page is also read without its outermost short lines. */
function withoutMargin(page: string, margin: 'head' | 'foot'): string[] {
  const lines = page.replace(MARKER_LINE, blank).split('\n');
  const texts = [lines.join('\n')];
  const filled = [...lines.entries()].filter(([, line]) => line.trim());
  if (margin === 'foot') filled.reverse();
  for (const [index, line] of filled.slice(0, -1).slice(0, MOST_MARGIN_LINES)) {
    if (line.length > LONGEST_MARGIN_LINE) break;
    lines[index] = blank(line);
    texts.push(lines.join('\n'));
  }
  return texts;
}

function differingStretches(words: Word[]): Word[][] {
  const stretches: [start: number, end: number][] = [];
  for (const [index, { differs }] of words.entries()) {
    if (!differs) continue;
    const last = stretches.at(-1);
    if (last && last[1] >= index - REACH) last[1] = index + REACH + 1;
    else stretches.push([Math.max(index - REACH, 0), index + REACH + 1]);
  }
  return stretches.map(([start, end]) => words.slice(start, end));
}

function spelled(words: Word[]): string {
  return words.map(({ text }) => text).join(' ');
}
