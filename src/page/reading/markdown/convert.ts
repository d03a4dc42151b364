import TurndownService from 'turndown';
import { marksAround, withoutMarks } from '../../../common/marks.js';
import { headersOf, once } from '../tables.js';
import { holdsData, LIST_LABEL } from './copy.js';

/** Markdown of a `ShownCopy`, or of a part of one. */
export function toMarkdown(root: HTMLElement): string {
  dropPadding(root);
  makeBlocksOfDetails(root);
  const turndown = new TurndownService({ headingStyle: 'atx', codeBlockStyle: 'fenced', bulletListMarker: '-' });
  const escape = turndown.escape.bind(turndown);
  const literal = (text: string): string =>
    escape(text)
      .replace(/^\\=(?!=+\s*$)/, '=')
      .replace(/~(?=~)|(?<=~)~|^~|~$/g, '\\~');
  turndown.escape = (text) =>
    text
      .split(/(⟦(?:formula|struck): [^⟧]*⟧)/)
      .map((part) => {
        const [, said, words = ''] = /^⟦(formula|struck): ([^⟧]*)⟧$/.exec(part) ?? [];
        if (said === 'struck') return `~~${literal(words)}~~`;
        // TeX is unreadable once escaped, so only what Markdown would make a link, a tag or a strike of is broken up.
        return said ? words.replace(/\](?=\()|<(?=[a-z/!])|~(?=~)/gi, '$& ') : literal(part);
      })
      .join('');
  turndown.addRule('table', {
    filter: (node) => node instanceof HTMLTableElement && holdsData(node),
    replacement: (_content, node) => tableText(node as HTMLTableElement, turndown),
  });
  turndown.addRule('code block', {
    filter: 'pre',
    replacement(_content, { textContent }) {
      const longest = (textContent.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
      const fence = '`'.repeat(longest + 1);
      return `\n\n${fence}\n${textContent.replace(/\n$/, '')}\n${fence}\n\n`;
    },
  });
  turndown.addRule('numbered item', {
    filter: (node) => node.localName === 'li' && node.hasAttribute(LIST_LABEL),
    replacement(content, node) {
      const label = `${node.getAttribute(LIST_LABEL)} `;
      return `${label}${content.trim().replaceAll('\n', `\n${' '.repeat(label.length)}`)}\n`;
    },
  });
  turndown.addRule('embedded image', {
    filter: (node) => node.localName === 'img' && (node.getAttribute('src') ?? '').startsWith('data:'),
    replacement: (_content, node) => turndown.escape(node.getAttribute('alt') ?? ''),
  });
  return turndown
    .turndown(root)
    .replace(/⟧(\s*)⟦unseen: /g, (all, space: string, at: number, text: string) =>
      text.startsWith('⟦unseen: ', text.lastIndexOf('⟦', at)) ? space : all,
    );
}

/** Turndown takes these for inline elements, and would run a question and its answer together. */
function makeBlocksOfDetails(root: HTMLElement): void {
  for (const element of root.querySelectorAll('details,summary')) {
    const renamed = root.ownerDocument.createElementNS(element.namespaceURI, 'div');
    renamed.append(...element.childNodes);
    element.replaceWith(renamed);
  }
}

/** Takes out what costs characters and says nothing: decorations, wordless permalinks and titles that repeat their link. */
function dropPadding(root: HTMLElement): void {
  for (const image of root.querySelectorAll('img[alt=""]:is([width="1"],[height="1"],[role=presentation])'))
    image.remove();
  for (const link of root.querySelectorAll('a[href]')) {
    const title = link.getAttribute('title') ?? '';
    if (link.textContent.trim() === '' && !link.querySelector('img')) {
      if (link.getAttribute('href')?.startsWith('#')) link.remove();
      else link.textContent = title || withoutMarks(link.getAttribute('aria-label') ?? '');
    }
    if (title === link.textContent.trim()) link.removeAttribute('title');
  }
}

function tableText(table: HTMLTableElement, turndown: TurndownService): string {
  // A row is one line, so in a cell no `>` can tell where a quotation ends.
  const [start, end] = marksAround('quote');
  for (const quotation of table.querySelectorAll('blockquote'))
    quotation.replaceWith(` ${start} `, ...quotation.childNodes, ` ${end} `);
  const textOf = once((cell) =>
    (cell.firstElementChild ? turndown.turndown(cell as HTMLElement) : turndown.escape(cell.textContent.trimEnd()))
      .replace(/\s*\n[ \n]*/g, '<br>')
      .replaceAll('|', '\\|'),
  );
  const cellsOf = (rows: HTMLTableRowElement[]): Element[][] => rows.map((row) => [...row.cells]);
  const head = cellsOf([...(table.tHead?.rows ?? [])]);
  const body = cellsOf([...table.rows]).slice(head.length);
  const top = head.length > 0 ? headersOf(head, textOf) : (body[0] ?? []).map(() => '');
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  const caption = table.caption ? `${textOf(table.caption)}\n\n` : '';
  return `\n\n${caption}${line(top)}|${' --- |'.repeat(top.length)}\n${body.map((cells) => line(cells.map(textOf))).join('')}\n`;
}
