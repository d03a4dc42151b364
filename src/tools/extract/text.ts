import * as z from 'zod';
import { readMarkdown, readText } from '../../browser/reading/content.js';
import { refIn } from '../../browser/core/ref-numbers.js';
import { isTextTarget, matchText } from '../../browser/input/text-target.js';
import { defineTool } from '../define.js';
import { filename, listFields, offset, scope } from '../shared/fields.js';
import { listReply, readEnough, textReply } from '../shared/paging.js';
import { findInText } from './find-in-text.js';
import { wholeFrame } from './whole-frame.js';
import { currentPage } from '../shared/pages.js';

export const textTools = [
  defineTool({
    group: 'extract',
    name: 'browser_extract_text',
    description: 'The visible text of the document or an element, frames included.',
    input: { selector: scope, offset, filename },
    effect: 'saves',
    slim: true,
    async handler(args, context) {
      const { frame, element } = await wholeFrame(context, args.selector);
      const text = await readEnough(context, args, (maxChars) => readText(frame, element, maxChars));
      return textReply(context, text, args, await frame.page.summary());
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_readable',
    description: 'The main content (article, thread, listing) as Markdown, without menus and clutter.',
    input: { offset, filename },
    effect: 'saves',
    slim: true,
    async handler(args, context) {
      const { frame } = await wholeFrame(context);
      const { markdown, ...facts } = await readMarkdown(frame);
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
      const { text } = await readText(frame);
      const { matches, ...remarks } = findInText(context.session.redactor.text(text), pattern, regex);
      return listReply(context, 'matches', matches, paging, { pattern, regex, ...remarks });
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
      if (isTextTarget(selector)) {
        const { count, first } = await matchText(frame, selector);
        return { selector, count, first: first[0] ? await first[0].frame.call('factsOf', first[0]) : null };
      }
      if (refIn(selector) === undefined) {
        const frames = await frame.call('attachShownFrames', undefined);
        const note = frames.length > 0 ? 'Frames were not searched. Use browser_frame_select.' : undefined;
        return { selector, ...(await frame.call('countMatches', selector)), note };
      }
      const element = await (await currentPage(context)).find(selector);
      return { selector, count: element ? 1 : 0, first: element ? await element.frame.call('factsOf', element) : null };
    },
  }),
] as const;
