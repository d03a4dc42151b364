// Authors name the parts of a page with English classes and ids, whatever language the page is in.
import { type Block, blocksIn, isHeading, remembered } from './blocks.js';

/** These classes tell of a state, a topic or a style, and not of what the block is: `has-sidebar`, `tag-cookies`. */
const NO_ROLE =
  /^(hide|show|is|not|format|topic|bg|text|z|border)[-_]|(^|[-_])(has|no|with|without|and|tag|cat|category)[-_]|[-_](enabled|disabled|active|open|visible|true|false)$|[:[]/i;
const MOST_WORDS_IN_ID = 3;

/** A test of whether a block's names have one of these words. `one_two` stands for two words in a row. */
export function naming(list: string): (each: Block) => boolean {
  const words = new Set(list.trim().split(/\s+/));
  return (each) => termsOf(each).some((term) => words.has(term));
}

/** Blocks with the same key come from one template. */
export function templateKey({ tag, attributes }: Block): string {
  return `${tag} ${/\S*/.exec(attributes.class?.trim() ?? '')?.[0].replace(/\d+/g, '')}`;
}

const termsOf = remembered((named): string[] => {
  const { class: classes = '', id = '', 'data-testid': testId = '' } = named.attributes;
  const names = [...classes.split(/\s+/), testId, named.tag.includes('-') ? named.tag : '', isAnchor(named) ? '' : id];
  return names
    .filter((name) => name !== '' && !NO_ROLE.test(name))
    .map(wordsOf)
    .flatMap((words) => [...words, ...words.slice(1).map((word, at) => `${words[at]}_${word}`)]);
});

/**
 * Whether a section's id is only an anchor. Manuals derive it from the heading, so a chapter on cookies has the id of a
 * cookie banner.
 */
function isAnchor(section: Block): boolean {
  const { id, class: classes = 'section' } = section.attributes;
  if (id === undefined || wordsOf(id).length > MOST_WORDS_IN_ID) return true;
  const isPlain =
    /^(section|sect\d|refsect\d)$/.test(classes) && (section.tag === 'section' || 'class' in section.attributes);
  return isPlain && id !== 'comments' && blocksIn(section).some(isHeading);
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  return (spaced.match(/[a-z\d]+/g) ?? []).map((word) => word.replace(/^([a-z]{4,})\d+$/, '$1'));
}
