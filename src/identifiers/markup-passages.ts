// The parts of a saved page that are in its source, but not in the text that browser_read_document makes of it.
import type { MarkupElement } from '../common/markup.js';
import { type Passage, passageOfAttribute } from '../common/passage.js';
import { parseHtml } from '../documents/formats/web/html-tree.js';

export function passagesOfMarkup(html: string): Passage[] {
  const passages: Passage[] = [];
  const visit = ({ name: tag, attributes, children }: MarkupElement): void => {
    const type = tag === 'input' ? attributes.get('type')?.toLowerCase() : undefined;
    if (type === 'password') return;
    if (type === 'hidden') {
      const [text = '', name = ''] = [attributes.get('value'), attributes.get('name')];
      passages.push({ where: 'hidden_field', text, label: `${name}:` });
    }
    for (const [name, value] of attributes) {
      const passage = passageOfAttribute(tag, name, value);
      if (passage) passages.push(passage);
    }
    for (const child of children) {
      if (typeof child !== 'string') visit(child);
      else if (tag === 'script') passages.push({ where: 'script', text: child });
    }
  };
  visit(parseHtml(html, (text) => passages.push({ where: 'comment', text })));
  return passages;
}
