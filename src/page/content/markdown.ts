import TurndownService from 'turndown';
import { mark, marksAround } from '../../common/marks.js';
import { collapseSpace } from '../../common/text.js';
import { headersOf, once } from '../reading/tables.js';
import type { Block } from './blocks.js';
import { elementOf, LABEL_ATTRIBUTE } from './elements.js';

export function toMarkdown(content: Block): string {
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
        // TeX is unreadable once escaped, so a space only breaks up what Markdown would read as a link, tag or
        // strikethrough.
        return said ? words.replace(/\](?=\()|<(?=[a-z/!])|~(?=~)/gi, '$& ') : literal(part);
      })
      .join('');
  turndown.addRule('table', {
    filter: 'table',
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
    filter: (node) => node.localName === 'li' && node.hasAttribute(LABEL_ATTRIBUTE),
    replacement(content, node) {
      const label = `${node.getAttribute(LABEL_ATTRIBUTE)} `;
      return `${label}${content.trim().replaceAll('\n', `\n${' '.repeat(label.length)}`)}\n`;
    },
  });
  turndown.addRule('embedded image', {
    filter: (node) => node.localName === 'img' && (node.getAttribute('src') ?? '').startsWith('data:'),
    replacement(_content, node) {
      const name = turndown.escape(collapseSpace(node.getAttribute('alt') ?? ''));
      return name && mark('image', name);
    },
  });
  return turndown
    .turndown(elementOf(content))
    .replace(/⟧(\s*)⟦unseen: /g, (all, space: string, at: number, text: string) =>
      text.startsWith('⟦unseen: ', text.lastIndexOf('⟦', at)) ? space : all,
    );
}

function tableText(table: HTMLTableElement, turndown: TurndownService): string {
  // A table row is one line, so a quotation in a cell gets start and end marks instead of `>`.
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
