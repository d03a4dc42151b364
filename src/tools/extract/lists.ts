import * as z from 'zod';
import { defineTool, type ToolContext } from '../define.js';
import { extractFrom } from '../shared/browser-scripts.js';
import { listFields } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { wholeFrame } from './whole-frame.js';

async function extractor(context: ToolContext): Promise<ReturnType<typeof extractFrom>> {
  return extractFrom((await wholeFrame(context)).frame);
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
      const links = await (await extractor(context))('links');
      return listReply(
        context,
        'links',
        links.filter(({ href }) => href.toLowerCase().includes(wanted)),
        args,
      );
    },
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_forms',
    description: 'List forms and their fields, hidden ones too.',
    input: listFields,
    effect: 'saves',
    handler: async (args, context) => listReply(context, 'forms', await (await extractor(context))('forms'), args),
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_inputs',
    description: 'List fields with their current values.',
    input: listFields,
    effect: 'saves',
    handler: async (args, context) => listReply(context, 'inputs', await (await extractor(context))('inputs'), args),
  }),
  defineTool({
    group: 'extract',
    name: 'browser_extract_scripts',
    description: 'List script elements.',
    input: { include_inline: z.boolean().default(false).describe('Preview inline code'), ...listFields },
    effect: 'saves',
    handler: async (args, context) =>
      listReply(context, 'scripts', await (await extractor(context))('scripts', args.include_inline), args),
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
