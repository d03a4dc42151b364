import * as z from 'zod';
import { defineTool } from '../define.js';
import { filename, offset } from '../shared/fields.js';
import { listReply, roomBeside, takeFitting } from '../shared/paging.js';

const USUAL_COUNT = 100;

export const consoleTool = defineTool({
  group: 'diagnostics',
  name: 'browser_console_messages',
  description: 'The latest console messages and uncaught errors, across navigations.',
  input: {
    level: z.enum(['DEBUG', 'INFO', 'WARNING', 'SEVERE']).optional().describe('Only this level'),
    include_all: z.boolean().default(false).describe('From the oldest, not the last 100'),
    limit: z.int().min(0).optional().describe('The last this many'),
    offset,
    filename,
  },
  effect: 'saves',
  handler(args, context) {
    const log = context.session.runningBrowser?.console;
    const messages = (log?.from() ?? []).filter(({ level }) => level === (args.level ?? level));
    const rest = { supported: true, dropped: log?.dropped ?? 0 };
    const wanted = args.limit ?? (args.include_all ? Infinity : USUAL_COUNT);
    if (args.offset !== undefined || wanted === Infinity) return listReply(context, 'messages', messages, args, rest);
    const latest = messages.slice(Math.max(0, messages.length - wanted));
    // When the messages do not all fit, the newest are kept.
    const { length } =
      args.filename === undefined ? takeFitting(context, latest.toReversed(), roomBeside(context, rest)) : latest;
    const reply = listReply(
      context,
      'messages',
      messages,
      { filename: args.filename, offset: messages.length - length },
      rest,
    );
    return reply.then((page) => (length < messages.length ? { ...page, truncated: true, next_offset: 0 } : page));
  },
});
