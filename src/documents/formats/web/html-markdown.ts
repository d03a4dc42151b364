import TurndownService from 'turndown';

/** The Markdown of a page, a mail's body or a chapter. Nothing in it is loaded or run. */
export function markdownOfHtml(html: string, _baseUrl?: string): string {
  return new TurndownService().remove(['script', 'style', 'title']).turndown(html);
}
