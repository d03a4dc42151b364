/** The part of a page or file that some text comes from. */
export type Where =
  'text' | 'title' | 'field' | 'link' | 'collapsed' | 'hidden' | 'hidden_field' | 'attribute' | 'comment' | 'script';

/** Text to look for identifiers in. For a link, it is the target. */
export interface Passage {
  where: Where;
  text: string;
  /** The text of a link, the words before a field, or the name of an attribute. */
  label?: string;
  /** The page's own host, where a link leads there without naming it. */
  impliedHost?: string;
  isTextArea?: boolean;
}

const NO_WORDS = /^(class|style|d|points|srcset|sizes|integrity|nonce|view[Bb]ox|transform|xmlns.*)$/;

/** Undefined for an attribute that holds no words, and for a link's target and a field's value, which are passages of their own. */
export function passageOfAttribute(tag: string, name: string, value: string): Passage | undefined {
  const isOwnPassage = name === 'href' ? /^(a|area)$/.test(tag) : name === 'value' && /^(input|textarea)$/.test(tag);
  if (isOwnPassage || NO_WORDS.test(name) || value.startsWith('data:')) return undefined;
  if (name === 'data-cfemail') return { where: 'attribute', text: `${name}=${value}` };
  return { where: 'attribute', text: value, label: `${name}:` };
}
