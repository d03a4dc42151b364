import * as z from 'zod';
import { readLinks } from '../../browser/reading/content.js';
import { type FramesLeftOut, listWithFrames } from '../../browser/reading/frames.js';
import { defineTool, type ToolContext } from '../define.js';
import { extractFrom } from '../shared/browser-scripts.js';
import { listFields } from '../shared/fields.js';
import { type ListReply, listReply, type PagingArgs } from '../shared/paging.js';
import { wholeFrame } from './whole-frame.js';

async function listed<Key extends string, Item extends object>(
  context: ToolContext,
  key: Key,
  args: PagingArgs,
  list: (extract: ReturnType<typeof extractFrom>) => Promise<Item[]>,
): Promise<ListReply<Key, Item & { frame?: string }> & FramesLeftOut> {
  const { frame } = await wholeFrame(context);
  const { items, ...rest } = await listWithFrames(frame, undefined, (each) => list(extractFrom(each)));
  return listReply(context, key, items, args, rest);
}

/** Tor Browser's rule: an HTTPS page that is no onion may name an http(s) onion. */
function onionLocation(pageUrl: string, offered: string | null | undefined): string | null {
  const isOnion = (url: string): boolean =>
    /^https?:/i.test(url) && URL.canParse(url) && new URL(url).hostname.endsWith('.onion');
  return offered && isOnion(offered.trim()) && pageUrl.startsWith('https:') && !isOnion(pageUrl)
    ? new URL(offered).href
    : null;
}

export const listTools = [
  defineTool({
    group: 'extract',
    name: 'browser_extract_links',
    description: 'List links with absolute URLs.',
    input: { url_filter: z.string().optional().describe('Text in the URL'), ...listFields },
    effect: 'saves',
    slim: true,
    async handler(args, context) {
      const wanted = args.url_filter?.toLowerCase() ?? '';
      const { items: links, ...rest } = await readLinks((await wholeFrame(context)).frame);
      return listReply(
        context,
        'links',
        links.filter(({ href }) => href.toLowerCase().includes(wanted)),
        args,
        rest,
      );
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_forms',
    description: 'List forms and their fields, hidden ones too.',
    input: listFields,
    effect: 'saves',
    handler: (args, context) => listed(context, 'forms', args, (extract) => extract('forms')),
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_inputs',
    description: 'List fields with their current values.',
    input: listFields,
    effect: 'saves',
    handler: (args, context) => listed(context, 'inputs', args, (extract) => extract('inputs')),
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_scripts',
    description: 'List script elements.',
    input: { include_inline: z.boolean().default(false).describe('Preview inline code'), ...listFields },
    effect: 'saves',
    handler: (args, context) => listed(context, 'scripts', args, (extract) => extract('scripts', args.include_inline)),
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_metadata',
    description: "Title, language, meta tags and the site's advertised onion address.",
    input: listFields,
    effect: 'saves',
    async handler(args, context) {
      const { frame } = await wholeFrame(context);
      const { meta, onion_location: inMeta, ...facts } = await extractFrom(frame)('metadata');
      const { url } = await frame.page.state(frame.id);
      const inHeader = frame.page.tab.navigations.get(frame.id)?.onionLocation;
      return listReply(context, 'meta', meta, args, {
        ...facts,
        onion_location: onionLocation(url, inMeta) ?? onionLocation(url, inHeader),
      });
    },
  }),
] as const;
