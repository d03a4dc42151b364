import * as z from 'zod';
import { checkShownDocuments } from '../../browser/reading/screenshot.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';
import { pageCount } from './page-count.js';

const pageRange = z
  .string()
  .transform((range) => range.replace(/\s*-\s*/, '-').trim())
  .refine(isPageRange, 'use a page from 1 on, or a rising range such as 1-3, 4- or -2');

function isPageRange(range: string): boolean {
  const [first, last] = range.split('-');
  return /^(?=.*\d)([1-9]\d{0,5})?(-([1-9]\d{0,5})?)?$/.test(range) && (!last || Number(first) <= Number(last));
}

const savePdf = defineTool({
  group: 'pdf',
  name: 'browser_pdf_save',
  description: 'Print the current page to a PDF file.',
  input: {
    filename: z.string().optional().describe('Name of the PDF'),
    landscape: z.boolean().default(false).describe('Turn the paper sideways'),
    print_background: z.boolean().default(true).describe('Include background colours and images'),
    scale: z.number().min(0.1).max(2).default(1).describe('0.1 to 2'),
    page_ranges: z.array(pageRange).min(1).optional().describe('Such as ["1-3", "5"]'),
  },
  effect: 'saves',
  async handler(args, context) {
    const { files } = context.session;
    if (args.filename !== undefined) files.prepare(args.filename);
    const page = await currentPage(context);
    const print = async (pageRanges?: string[]): Promise<Buffer> => {
      const { data } = await page.send('browsingContext.print', {
        context: page.top.id,
        background: args.print_background,
        orientation: args.landscape ? 'landscape' : 'portrait',
        scale: args.scale,
        // Firefox ignores the scale while it shrinks to fit.
        shrinkToFit: args.scale === 1,
        pageRanges,
      });
      return Buffer.from(data, 'base64');
    };
    await checkShownDocuments(page);
    const pdf = await print(args.page_ranges);
    // For ranges that all lie past the end, the browser prints one blank page.
    const first = Math.min(...(args.page_ranges ?? ['1']).map((range) => Number(range.split('-')[0])));
    if (first > 1 && pageCount(pdf) <= 1) {
      const pages = pageCount(await print());
      if (first > pages) throw invalidArgument(`page_ranges start at ${first}, but the last page is ${pages}.`);
    }
    await checkShownDocuments(page);
    return files.writeBytes(args.filename ?? files.freshName('page.pdf'), pdf);
  },
});

export const tools = [savePdf] as const;
