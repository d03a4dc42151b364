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
}
