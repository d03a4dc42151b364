import * as z from 'zod';
import { KINDS } from '../../identifiers/identifier.js';
import { defineTool } from '../define.js';
import { offset } from '../shared/fields.js';

export const identifiersTool = defineTool({
  group: 'extract',
  name: 'browser_extract_identifiers',
  description:
    'List the onion, mail, XMPP and wallet addresses and PGP keys in the page (hidden parts too), a file or a collection. Checks checksums.',
  input: {
    in: z.string().min(1).optional().describe('Collection, file or folder. Default: the page'),
    kinds: z.array(z.enum(KINDS)).min(1).optional().describe('Default: all'),
    filename: z.string().optional().describe('Save as CSV instead'),
    offset,
  },
  effect: 'saves',
  async handler(request, context) {
    return (await import('./reply.js')).identifiersReply(context, request);
  },
});
