import { childrenOf } from '../dom/tree.js';

const BLOCKS = /^(p|div|br|hr|li|dt|dd|tr|h[1-6]|pre|blockquote|figcaption|section|article)$/;
const STRUCK = /^(del|s|strike)$/;

/** The text of the HTML in a feed's field. A parsed document has no window, so it loads and runs nothing. */
export function textOfMarkup(html: string): string {
  const text = /[<&]/.test(html) ? textOf(new DOMParser().parseFromString(html, 'text/html').body) : html;
  return text.replace(/\s*\n\s*/g, '\n').trim();
}

function textOf(node: Node): string {
  if (node.nodeType === Node.TEXT_NODE)
    return node.parentElement?.closest('pre') ? (node as Text).data : (node as Text).data.replace(/\s+/g, ' ');
  if (node.nodeType !== Node.ELEMENT_NODE) return '';
  const element = node as Element;
  const tag = element.localName;
  if (tag === 'script' || tag === 'style') return '';
  if (tag === 'img') return ` [image: ${element.getAttribute('alt') || (element.getAttribute('src') ?? '')}] `;
  const text = childrenOf(element).map(textOf).join('');
  const href = tag === 'a' ? element.getAttribute('href') : null;
  if (href && href !== text) return `[${text}](${href})`;
  if (tag === 'sup') return `^(${text})`;
  if (tag === 'td' || tag === 'th') return `${text} | `;
  const around = BLOCKS.test(tag) ? '\n' : STRUCK.test(tag) ? '~~' : '';
  return `${around}${text}${around}`;
}
