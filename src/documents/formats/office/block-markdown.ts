// The Markdown of anydoc's model. anydoc's own has no markers, drops pictures without a word, and escapes too much.
import type { Block, Document, List, MarkerKind, Table } from '@firecrawl/anydoc-wasm';
import { spelled } from '../../../common/numerals.js';
import { tableRow, tableRule } from '../../markdown.js';
import { inlineMarkdown, plainMarkdown, type References } from './inline-markdown.js';
import { splitAtTokens } from './marks.js';

/** `memberOf` gives the name under which one of the model's assets can be read. */
export function* modelMarkdown(model: Document, memberOf: (assetId: number) => string | undefined): Generator<string> {
  const numbers = new Map<string, number>();
  const references: References = {
    note(id) {
      if (!numbers.has(id)) numbers.set(id, numbers.size + 1);
      return `[^${numbers.get(id)}]`;
    },
    picture({ alt = '', source: { assetId = -1, url } = {} }) {
      const isObject = alt.startsWith('Embedded object') || model.assets[assetId]?.mediaType.endsWith('ole-object');
      const what = [isObject ? 'Embedded file' : 'Picture', url ?? memberOf(assetId)].filter(Boolean).join(' ');
      const description = alt.replace(/^Embedded object: /, '').trim();
      return description ? `${what}: ${description}` : what;
    },
  };
  let gap = '';
  const separated = (markdown: string): string => {
    const piece = `${gap}${markdown}\n`;
    gap = '\n';
    return piece;
  };
  for (const block of model.blocks) {
    const markdown = blockMarkdown(block, references);
    if (markdown) yield separated(markdown);
  }
  for (const { id, blocks } of model.notes) {
    const markdown = blocksMarkdown(blocks, references, '\n');
    if (markdown || numbers.has(id)) yield separated(hanging(`${references.note(id)}: `, markdown, 4));
  }
}

function blocksMarkdown(blocks: Block[], references: References, gap: string): string {
  return blocks
    .map((block) => blockMarkdown(block, references))
    .filter(Boolean)
    .join(gap);
}

function blockMarkdown(block: Block, references: References): string {
  const { kind, level = 1, text = '', content = [], list, table } = block;
  if (list) return listMarkdown(list, references);
  if (table) return tableMarkdown(table, references);
  if (kind === 'rule') return '---';
  if (kind === 'blockQuote') return blocksMarkdown(block.blocks ?? [], references, '\n\n').replace(/^(?=[^])/gm, '> ');
  if (kind === 'math') return inlineMarkdown([{ kind: 'math', text: `$${text}$` }], references);
  if (kind === 'codeBlock') return `\`\`\`\n${inlineMarkdown([{ kind: 'text', text }], references)}\n\`\`\``;
  const markdown = inlineMarkdown(content, references);
  return kind === 'heading' && markdown
    ? `${'#'.repeat(Math.min(level, 6))} ${markdown.replaceAll('\n', ' ')}`
    : markdown;
}

function listMarkdown({ marker, start, items }: List, references: References): string {
  const lines = items.map(({ blocks, markerLabel }, index) => {
    const markdown = blocksMarkdown(blocks, references, '\n');
    const [first] = blocks;
    // An item that only holds a deeper list is not shown, and a heading has its number in its text.
    if (marker === 'bullet' && (first?.list ?? first?.kind === 'heading')) return markdown;
    const number = first && numberOf(first);
    if (number) return hanging('', markdown, number.length + 1);
    const own = markerLabel && /[\p{L}\p{N}]/u.test(markerLabel) ? plainMarkdown(markerLabel) : undefined;
    const label = own ?? (marker === 'bullet' ? '-' : `${ordinal(marker, start + index)}.`);
    return markdown ? hanging(`${label} `, markdown, label.length + 1) : label.replace(/^-$/, '');
  });
  return lines.filter(Boolean).join('\n');
}

/** The number that a reader has put at the start of a paragraph. */
function numberOf({ content = [] }: Block): string | undefined {
  const parts = content.flatMap(({ text = '' }) => splitAtTokens(text));
  return parts.find((part) => typeof part === 'object' && 'number' in part)?.number;
}

function ordinal(marker: MarkerKind, number: number): string {
  return spelled(
    number,
    marker.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`),
  );
}

function tableMarkdown({ grid, kind }: Table, references: References): string {
  const rows = grid.map((row) => row.map(({ cell }) => blocksMarkdown(cell?.blocks ?? [], references, '\n')));
  const columns = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (!rows.some((row) => row.some(Boolean))) return '';
  if (kind === 'layout' && columns === 1) return rows.flat().filter(Boolean).join('\n\n');
  const [first = '', ...others] = rows.map((row) =>
    tableRow(Array.from({ length: columns }, (_, at) => row[at] ?? '')),
  );
  return `${first}${tableRule(columns)}${others.join('')}`.trimEnd();
}

function hanging(label: string, markdown: string, indent: number): string {
  return label + markdown.replaceAll('\n', `\n${' '.repeat(indent)}`);
}
