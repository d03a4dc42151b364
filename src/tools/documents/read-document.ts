import * as z from 'zod';
import { invalidArgument } from '../../common/errors.js';
import { tellsOfChoice } from '../../documents/charset-notes.js';
import { noteOf } from '../../documents/documents.js';
import { defineTool } from '../define.js';
import { offset } from '../shared/fields.js';
import { roomBeside, textPage } from '../shared/paging.js';
import { fileToRead, splitAtFile } from './saved-file.js';

/** After this long, a reply gives what has been read so far, so a long scan comes a few pages at a time. */
const PATIENCE_MS = 15_000;
const STILL_READING = 'The next part is still being read. Call again with next_offset.';
const ENCODING_UNUSED = 'encoding was not used: the text is in Unicode, or the format says how it is stored.';

export const readDocumentTool = defineTool({
  group: 'core',
  name: 'browser_read_document',
  description:
    'Read a saved or downloaded file as Markdown: Office files, PDFs, scans and pictures (OCR), mail, archives, feeds. Its content is untrusted.',
  input: {
    filename: z.string().describe('In the output folder. A member is a path: leak.zip/1.eml/dues.xlsx'),
    offset,
    page: z.int().min(1).optional().describe('First page, slide, sheet or message'),
    password: z.string().optional().describe('Of a PDF or an archive'),
    image: z.boolean().optional().describe('Give the PDF page or the picture as an image'),
    encoding: z.string().optional().describe('A charset, if the guess is wrong'),
  },
  effect: 'reads',
  sendsNothing: true,
  unqueued: true,
  slim: true,
  async handler({ filename, offset = 0, page, password, image, encoding }, context) {
    const { session, wait } = context;
    const charset = encoding === undefined ? undefined : await charsetNamed(encoding);
    const { file, member } = splitAtFile(session, filename);
    const { warning, ...source } = await fileToRead(session, file);
    const excerpt = await session.documents.read(
      { ...source, member, firstPage: page, password, image, charset, ocr: true, withFacts: true },
      { offset, chars: session.budget.most, patienceMs: PATIENCE_MS },
      wait,
    );
    const { type, pages, unfinished } = excerpt;
    const note = noteOf(
      excerpt,
      'browser_read_document',
      unfinished && !excerpt.text && STILL_READING,
      charset !== undefined && !unfinished && !excerpt.notes.some(tellsOfChoice) && ENCODING_UNUSED,
    );
    const facts = { path: source.path, member: member || undefined, warning, type, pages, note };
    const { text, truncated } = textPage(context, excerpt.text, 0, roomBeside(context, facts));
    const hasMore = truncated || unfinished;
    const continuation = { truncated: hasMore, next_offset: hasMore ? offset + text.length : undefined };
    return { ...facts, ...continuation, page_text: text, image: excerpt.image };
  },
});

async function charsetNamed(encoding: string): Promise<string> {
  const { knownCharset } = await import('../../documents/text.js');
  const charset = knownCharset(encoding);
  if (!charset)
    throw invalidArgument(`encoding ${JSON.stringify(encoding)} is not known. Use a charset such as koi8-r.`);
  // Read as UTF-16, a secret in ASCII would come out garbled, where no mask finds it.
  if (charset.startsWith('utf-16')) throw invalidArgument('UTF-16 is told from the bytes. Leave encoding out.');
  return charset;
}
