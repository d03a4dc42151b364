import * as z from 'zod';
import { defineTool } from '../define.js';
import { offset, timeout } from '../shared/fields.js';

export const verifySignatureTool = defineTool({
  group: 'extract',
  name: 'browser_verify_signature',
  description:
    'Check a PGP clear-signed message in the page or a file, or a file against a detached signature. Returns only the signed text, and whether it names the current host. Never judge a signature by eye.',
  input: {
    filename: z.string().optional().describe('Check this file instead of the page'),
    signature: z.string().optional().describe('Detached signature of filename: a file or armored text'),
    key: z.string().optional().describe('Public keys: a file or armored text. Default: those beside the message'),
    fingerprint: z.string().optional().describe('From a source you trust. Only this key gives good'),
    offset,
    timeout: timeout.describe('More seconds, for a huge file'),
  },
  effect: 'reads',
  readsFilename: true,
  async handler(args, context) {
    return (await import('./verifying.js')).verify(args, context);
  },
});
