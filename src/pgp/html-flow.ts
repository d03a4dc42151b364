import { FLAG, Flow, type Flowed, type Spacing } from '../common/flowed-text.js';
import { otherHost } from '../common/link-hosts.js';
import { type MarkupElement, textIn } from '../common/markup.js';
import { type Look, Styles } from '../documents/formats/web/html-styles.js';
import { BLOCK, parseHtml } from '../documents/formats/web/html-tree.js';

const NOT_TEXT = /^(script|style|template|title)$/;
const PREFORMATTED = /^(pre|textarea|xmp|listing|plaintext)$/;
const OTHER_BLOCK = /^(tr|td|th|textarea|xmp|listing)$/;

/** The text of a saved page. Only its own simple style rules are known, so less is found hidden than in the browser. */
export function flowOfHtml(html: string): Flowed {
  const root = parseHtml(html);
  const styles = new Styles(root);
  const flow = new Flow();
  const visit = (element: MarkupElement, outer: Look, outerSpacing: Spacing): void => {
    const { name, attributes, children } = element;
    if (NOT_TEXT.test(name)) return;
    const look = styles.lookOf(element, outer);
    const isHidden = [look.removed, look.invisible, look.tiny].includes(true);
    const spacing = PREFORMATTED.test(name) ? 'preserve' : outerSpacing;
    const edge = flow.open(name, BLOCK.test(name) || OTHER_BLOCK.test(name), isHidden);
    if (look.struck) flow.add(FLAG.restyled, isHidden);
    if (name === 'a' && otherHost(textIn(element), attributes.get('href') ?? ''))
      flow.add(FLAG.misleadingLink, isHidden);
    for (const child of children) {
      if (typeof child === 'string') flow.text(child, spacing, isHidden);
      else visit(child, look, spacing);
    }
    flow.add(edge, isHidden);
  };
  visit(root, {}, 'collapse');
  return flow;
}
