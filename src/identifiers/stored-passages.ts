// Takes apart the text that our readers have made of a file or a crawled page, by the marks that they put in.
import type { Passage, Where } from '../common/passage.js';

const PAGE_MARK = /⟦([^⟦⟧:]*)(?:: ([^⟦⟧]*))?⟧/g;
const IN_BRACKETS = String.raw`(?:\\.|[^[\]\\])`;
const HIDDEN = new RegExp(String.raw`(?<!\\)\[Hidden: ((?:${IN_BRACKETS}|\[${IN_BRACKETS}{0,2000}\]){0,20000})\]`, 'g');
const LINK = new RegExp(
  String.raw`(?<!\\)\[(${IN_BRACKETS}{0,500})\]\(([a-z][a-z\d+.-]{1,20}:[^\s()[\]]{1,2000})\)`,
  'gi',
);
const ESCAPE = /\\([_*[\]()|~#.+<>@`-])/g;

/** The text of a crawled page, as `browser_extract_text` gives it. */
export function passagesOfPageText(marked: string): Passage[] {
  const texts = { text: '', collapsed: '', hidden: '' };
  let [depth, from] = [0, 0];
  const add = (text: string): void => void (texts[depth > 0 ? 'collapsed' : 'text'] += text);
  for (const { 0: whole, 1: remark, 2: words = '', index } of marked.matchAll(PAGE_MARK)) {
    add(marked.slice(from, index));
    from = index + whole.length;
    if (remark === 'unseen') texts.hidden += `${words}\n`;
    else add(` ${words} `);
    if (remark === 'collapsed') depth++;
    if (remark === 'end of collapsed') depth--;
  }
  add(marked.slice(from));
  return Object.entries(texts).map(([where, text]) => ({ where: where as Where, text }));
}

/** The Markdown of a file, as `browser_read_document` gives it. */
export function passagesOfMarkdown(markdown: string): Passage[] {
  const links: Passage[] = [];
  const hidden: string[] = [];
  const shown = markdown
    .replace(LINK, (_, label: string, target: string) => {
      links.push({ where: 'link', text: target, label: withoutMarkup(label) });
      return ` ${label} `;
    })
    .replace(HIDDEN, (_, text: string) => {
      hidden.push(text);
      return '';
    });
  return [
    { where: 'text', text: withoutMarkup(shown) },
    { where: 'hidden', text: withoutMarkup(hidden.join('\n')) },
    ...links,
  ];
}

/** Bold type may cover a part of an address. A longer row of stars hides a part, and stays. */
function withoutMarkup(markdown: string): string {
  return markdown
    .replace(/(?<![*\\])\*\*([^*\n]{1,200})\*\*(?!\*)/g, '$1')
    .replaceAll('<br>', '\n')
    .replace(ESCAPE, '$1');
}
