// Plain text has no quotes to tell the page's words from ours, so ours go in brackets that page text never keeps.

/** Page text, with our brackets spelled another way. */
export function withoutMarks(text: string): string {
  return /[⟦⟧]/.test(text) ? text.replaceAll('⟦', '[[').replaceAll('⟧', ']]') : text;
}

/** The remarks before and after a stretch of page text that may be long, and may have marks of its own. */
export function marksAround(kind: 'quote' | 'collapsed'): [start: string, end: string] {
  return [mark(kind), mark(`end of ${kind}`)];
}

/** A remark of ours, such as `⟦checked⟧`, or one about some page text, such as `⟦struck: 90⟧`. */
export function mark(remark: string, text?: string): string {
  return text ? `⟦${remark}: ${withoutMarks(text)}⟧` : `⟦${remark}⟧`;
}
