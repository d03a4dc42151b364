import * as z from 'zod';
import type * as ReadableScript from '../../browser/page/readable.script.js';
import { refIn } from '../../browser/refs.js';
import { defineTool } from '../define.js';
import { filename, listFields, offset, scope } from '../shared/fields.js';
import { listReply, readEnough, textReply } from '../shared/paging.js';
import { findInText } from './find-in-text.js';
import { wholeFrame } from './whole-frame.js';

export const textTools = [
  defineTool({
    group: 'extract',
    name: 'browser_extract_text',
    description: 'The visible text of the document or an element, without its frames.',
    input: { selector: scope, offset, filename },
    effect: 'saves',
    slim: true,
    async handler(args, context) {
      const { frame, element } = await wholeFrame(context, args.selector);
      const text = await readEnough(context, args, (maxChars) => frame.call('textStart', element, maxChars));
      return textReply(context, text, args, await frame.page.summary());
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_readable',
    description: 'The main article as Markdown, without menus and clutter.',
    input: { offset, filename },
    effect: 'saves',
    slim: true,
    async handler(args, context) {
      const { frame } = await wholeFrame(context);
      const { markdown, ...facts } = await frame.script<typeof ReadableScript>('readable')('article');
      return textReply(context, markdown, args, { url: (await frame.page.summary()).url, ...facts });
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_find_text',
    description: 'Search the visible text, case-sensitively.',
    input: {
      pattern: z.string().describe('What to find'),
      regex: z.boolean().default(false).describe('It is a regular expression'),
      ...listFields,
    },
    effect: 'saves',
    async handler({ pattern, regex, ...paging }, context) {
      const { frame } = await wholeFrame(context);
      const { text } = await frame.call('textStart', undefined, undefined);
      return listReply(context, 'matches', findInText(context.session.redactor.text(text), pattern, regex), paging, {
        pattern,
        regex,
      });
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_find_selector',
    description: "Count a CSS selector's matches and describe the first.",
    input: { selector: z.string().describe('CSS selector') },
    effect: 'reads',
    async handler({ selector }, context) {
      const { frame } = await wholeFrame(context);
      if (refIn(selector) === undefined) return { selector, ...(await frame.call('countMatches', selector)) };
      const element = await frame.page.find(selector);
      return { selector, count: element ? 1 : 0, first: element ? await element.frame.call('factsOf', element) : null };
    },
  }),
] as const;
