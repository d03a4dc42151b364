import { collapseSpace } from '../../../common/text.js';

/**
 * Maps the wrapper of each typeset formula to its text. Libraries such as MathJax draw a formula from loose glyphs, and
 * hide its MathML beside them.
 */
export function typesetFormulas(): Map<Element, string> {
  const formulas = new Map<Element, string>();
  for (const source of document.querySelectorAll('mjx-container > [data-latex],mjx-container > svg > g > [data-latex]'))
    formulas.set(source.closest('mjx-container') ?? source, `$${source.getAttribute('data-latex')}$`);
  for (const math of document.querySelectorAll('math:only-child')) {
    const wrapper = math.parentElement;
    const host = wrapper?.parentElement;
    const drawing = wrapper?.previousElementSibling ?? wrapper?.nextElementSibling;
    if (!wrapper || host?.childElementCount !== 2 || drawing?.getAttribute('aria-hidden') !== 'true') continue;
    if (!hasOwnText(host) && !hasOwnText(wrapper)) formulas.set(host, formulaText(math));
  }
  return formulas;
}

function hasOwnText(element: Element): boolean {
  return [...element.childNodes].some((child) => child instanceof Text && child.data.trim() !== '');
}

/** The author's TeX between dollar signs where the page has it, or else the MathML on one line. */
export function formulaText(math: Element): string {
  const tex = math.querySelector('annotation[encoding="application/x-tex"]')?.textContent;
  return collapseSpace(tex ? `$${tex.trim()}$` : linear(math));
}

/** Puts a text in brackets, unless it is one number, word or sign. */
export function grouped(text: string): string {
  return /^([-−+]?\d+(\.\d+)?|\p{L}+|.|\([^()]*\))$/u.test(text) ? text : `(${text})`;
}

function linear(element: Element): string {
  const parts = [...element.children].map(linear);
  const [first = '', second = '', third = ''] = parts.map(grouped);
  switch (element.localName) {
    case 'annotation':
    case 'annotation-xml':
    case 'mphantom':
      return '';
    case 'mspace':
      return ' ';
    case 'mfrac':
      return parseFloat(element.getAttribute('linethickness') ?? '') === 0
        ? `${first} over ${second}`
        : `(${first}/${second})`;
    case 'msup':
    case 'mover':
      return `${first}^${second} `;
    case 'msub':
    case 'munder':
      return `${first}_${second} `;
    case 'msubsup':
    case 'munderover':
      return `${first}_${second}^${third} `;
    case 'msqrt':
      return `√(${parts.join('').trim()})`;
    case 'mroot':
      return `${first}^(1/${second})`;
    case 'mfenced':
      return `${element.getAttribute('open') ?? '('}${parts.join(', ')}${element.getAttribute('close') ?? ')'}`;
    case 'mtable':
      return `[${parts.join('; ')}]`;
    case 'mtr':
      return parts.join(', ');
    default:
      // The invisible operators, such as the one between a function and its argument, set words apart.
      return parts.length > 0 ? parts.join('').trim() : element.textContent.trim().replace(/[\u2061-\u2064]/g, ' ');
  }
}
