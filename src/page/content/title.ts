import { type Block, closest, isLink, textOf } from './blocks.js';
import type { Clutter } from './clutter.js';
import { best } from './lists.js';

const LONGEST_TITLE = 200;

/** The heading of the content: an `h1`, or an `h2` that the document's title repeats, and no logo or menu's heading. */
export function titleAmong(blocks: Block[], documentTitle: string, clutter: Map<Block, Clutter>): Block | undefined {
  const expected = wordsOf(documentTitle);
  const scoreOf = (heading: Block): number => {
    const words = wordsOf(textOf(heading));
    const likeness = (2 * [...words].filter((word) => expected.has(word)).length) / (words.size + expected.size);
    const isAside = closest(
      heading,
      (outer) => outer.tag === 'nav' || /notice|dialog|aside/.test(clutter.get(outer) ?? ''),
    );
    const isLinked = heading.linkSize > 0 || closest(heading, isLink);
    return (heading.tag === 'h1' ? 1 : -0.9) + 1.5 * likeness - (isAside ? 0.7 : 0) - (isLinked ? 0.3 : 0);
  };
  const headings = blocks.filter(({ tag, size }) => (tag === 'h1' || tag === 'h2') && size < LONGEST_TITLE);
  const found = best(headings, scoreOf);
  return found && scoreOf(found) > 0 ? found : undefined;
}

function wordsOf(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));
}
