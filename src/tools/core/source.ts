import { defineTool } from '../define.js';
import { readSource, sourceToSave } from '../documents/saved-source.js';
import { filename, offset } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { type Continuation, quotedTextPage, roomBeside } from '../shared/paging.js';
import type { SavedFile } from '../../support/files/whole-file.js';

export const sourceTool = defineTool({
  group: 'core',
  name: 'browser_page_source',
  description: "The document's current HTML, which is untrusted.",
  input: { offset, filename },
  effect: 'saves',
  async handler(args, context): Promise<Partial<{ source: string; note: string } & Continuation & SavedFile>> {
    const { frame } = await currentPage(context);
    if (args.filename !== undefined) {
      const { source, note } = await sourceToSave(frame);
      return { ...(await context.session.files.writeText(args.filename, source)), note };
    }
    const { source, note } = await readSource(frame);
    const { text, ...more } = quotedTextPage(context, source, args.offset ?? 0, roomBeside(context, { note }));
    return { source: text, ...more, note };
  },
});
