// Finds a term in text. The index only tells in which chunks to look.
import { escapeRegExp } from '../../common/text.js';
import { type Phrase, signsIn, type Term } from './query.js';
import { readingsOf, type Word } from './words.js';

export interface Span {
  start: number;
  end: number;
}

/** A text that is split into words once, however many terms are looked for. */
export class Passage {
  #readings: Word[][] | undefined;

  constructor(readonly text: string) {}

  spansOf({ typed, phrases, isPrefix }: Term): Span[] {
    if (phrases.length === 0) return this.#spansOfPunctuation(typed);
    const spans: Span[] = [];
    for (const words of (this.#readings ??= readingsOf(this.text)))
      for (const phrase of phrases)
        words.forEach(({ text, start }, index) => {
          if (!text.startsWith(phrase.words[0] ?? '')) return;
          const last = words[index + phrase.words.length - 1];
          if (last && beginsAt(words, index, phrase, isPrefix) && this.#hasSigns(words, index, phrase))
            spans.push({ start, end: last.end });
        });
    return spans.sort((one, other) => one.start - other.start);
  }

  #spansOfPunctuation(typed: string): Span[] {
    // Markdown may have a backslash before each.
    const pattern = new RegExp(Array.from(typed, escapeRegExp).join(String.raw`\\?`), 'g');
    return Array.from(this.text.matchAll(pattern), ({ 0: found, index }) => ({
      start: index,
      end: index + found.length,
    }));
  }

  #hasSigns(words: Word[], first: number, { signs }: Phrase): boolean {
    return signs.every((wanted, index) => {
      if (!wanted) return true;
      const lines = this.text.slice(words[first + index - 1]?.end ?? 0, words[first + index]?.start).split('\n');
      // A sign at either end must be on the word's line, or the next heading would make each C a C#.
      const near = index === 0 ? lines.slice(-1) : index === signs.length - 1 ? lines.slice(0, 1) : lines;
      return signsIn(near.join('')).includes(wanted);
    });
  }
}

function beginsAt(words: Word[], first: number, phrase: Phrase, isPrefix: boolean): boolean {
  return phrase.words.every((wanted, index) => {
    const text = words[first + index]?.text ?? '';
    return isPrefix && index === phrase.words.length - 1 ? text.startsWith(wanted) : text === wanted;
  });
}
