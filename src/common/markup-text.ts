import { localName, type MarkupNode } from './markup.js';

const BLOCKS = /^(p|div|br|hr|li|dt|dd|tr|h[1-6]|pre|blockquote|figcaption|section|article)$/;
const STRUCK = /^(del|s|strike)$/;

/** The text of the HTML in a feed's field, with whole addresses. */
export function textOfMarkup(nodes: MarkupNode[], base: string | undefined): string {
  return tidyLines(nodes.map((node) => textOf(node, base, false)).join(''));
}

export function tidyLines(text: string): string {
  return text.replace(/\s+/g, (space) => (space.includes('\n') ? '\n' : space)).trim();
}

/** Resolves an address against `base`. One that cannot be resolved is given as it is written. */
export function resolved(address: string, base: string | undefined): string {
  return URL.parse(address, base)?.href ?? address.trim();
}

function textOf(node: MarkupNode, base: string | undefined, keepsSpace: boolean): string {
  if (typeof node === 'string') return keepsSpace ? node : node.replace(/\s+/g, ' ');
  const tag = localName(node).toLowerCase();
  const { attributes, children } = node;
  if (tag === 'script' || tag === 'style') return '';
  if (tag === 'img') {
    const source = attributes.get('src')?.replace(/^data:[^]*/i, '') ?? '';
    return ` [image: ${attributes.get('alt') || (source && resolved(source, base))}] `;
  }
  const text = children.map((child) => textOf(child, base, keepsSpace || tag === 'pre')).join('');
  const href = tag === 'a' ? attributes.get('href') : undefined;
  if (href && href !== text) return `[${text}](${resolved(href, base)})`;
  if (tag === 'sup') return `^(${text})`;
  if (tag === 'td' || tag === 'th') return `${text} | `;
  const around = BLOCKS.test(tag) ? '\n' : STRUCK.test(tag) ? '~~' : '';
  return `${around}${text}${around}`;
}
