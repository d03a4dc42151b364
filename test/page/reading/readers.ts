import { useBrowsing, withoutRefs } from '../../harness/browsing.js';
import type { LabServerOptions } from '../../harness/lab-server.js';
import type { Pages } from '../../harness/sites.js';

export const DOT = 'data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';
export const SENTENCE = 'The harbour office keeps a log of every boat, its cargo, and the hour at which it left.';
export const PROSE = `<p>${`${SENTENCE} `.repeat(9)}</p>`;

/** A browser, and a short way to each reader. */
export function useReaders(pages: Pages = {}, options?: LabServerOptions) {
  const browsing = useBrowsing(pages, options);
  const { server, show } = browsing;
  const text = async () => (await server.call('browser_extract_text')).$text;
  const markdown = async () => (await server.call('browser_extract_readable')).$text;
  return {
    ...browsing,
    text,
    markdown,
    outlineOf: async (html: string) => withoutRefs(await show(html)).split('\n'),
    tables: async () => (await server.call('browser_extract_tables')).tables,
    /** What each reader makes of this HTML in the middle of an article. */
    async readAll(html: string) {
      const between = (all: string) => all.split(`${SENTENCE} `.repeat(9).trim())[1];
      const outline = withoutRefs(await show(`<article>${PROSE}${html}${PROSE}</article>`));
      return {
        outline: between(outline).split('\n').slice(1, -1).join('\n').replace(/^ {2}/gm, ''),
        text: between(await text()).trim(),
        markdown: between(await markdown()).trim(),
      };
    },
  };
}
