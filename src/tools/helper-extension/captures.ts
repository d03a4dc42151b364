import * as z from 'zod';
import { MOST_BODY_BYTES } from '../../extension/capture.js';
import { ALL_URLS, parsePattern } from '../../common/extension/patterns.js';
import { defineTool } from '../define.js';
import { listFields } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';
import { Helper } from './helper.js';

export const captureStart = defineTool({
  group: 'helper-extension',
  name: 'browser_network_capture_start',
  description:
    'Record matching requests of all tabs with their headers and bodies, until browser_network_capture_stop.',
  input: {
    patterns: z.array(z.string()).min(1).max(100).default([ALL_URLS]).describe('Such as *://*.example.org/api/*'),
    capture_response_body: z.boolean().default(true).describe('Keep response bodies'),
    max_body_bytes: z
      .int()
      .min(0)
      .max(MOST_BODY_BYTES)
      .default(5 * 1024 * 1024)
      .describe('Most bytes kept of each body'),
  },
  effect: 'changes',
  local: true,
  handler: async (args, { session }) => ({
    capture_id: await session.part(Helper).startCapture({
      patterns: args.patterns.map(parsePattern),
      responseBodies: args.capture_response_body,
      maxBodyBytes: args.max_body_bytes,
    }),
  }),
});

export const captureStop = defineTool({
  group: 'helper-extension',
  name: 'browser_network_capture_stop',
  description:
    'End a capture and return its requests. Call it again for more of them, or with filename for long bodies.',
  input: { capture_id: z.string().describe('From browser_network_capture_start'), ...listFields },
  effect: 'saves',
  async handler(args, context) {
    const { session } = context;
    if (args.filename !== undefined) session.files.prepare(args.filename);
    const capture = await session.part(Helper).stopCapture(args.capture_id);
    const { viewEntry } = await import('./entry-view.js');
    const entries = capture.entries.map((entry) => viewEntry(entry, (text) => session.redactor.text(text)));
    const rest = { capture_id: capture.id, ...(capture.dropped > 0 && { dropped: capture.dropped }) };
    const reply = await listReply(context, 'entries', entries, args, rest);
    if (args.filename === undefined) return reply;
    const first = reply.count > 0 ? entries[args.offset ?? 0] : undefined;
    return {
      ...reply,
      preview: first ? { url: first.url, method: first.method, status_code: first.status_code } : null,
    };
  },
});
