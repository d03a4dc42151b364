import * as z from 'zod';
import { EVENT_KINDS, KEPT_SECONDS } from '../../tor/circuits/activity.js';
import { flushEvents } from '../../tor/circuits/explain.js';
import { controlUnavailable } from '../../tor/process/refusals.js';
import { defineTool } from '../define.js';
import { roomBeside, takeFitting } from '../shared/paging.js';

export const torEvents = defineTool({
  group: 'tor',
  name: 'tor_events',
  description: "tor's recent events, oldest first: the latest, or those after a cursor.",
  input: {
    cursor: z.int().min(0).optional().describe('From next_cursor; 0 for all that are kept'),
    types: z.array(z.enum(EVENT_KINDS)).optional().describe('Only these'),
    limit: z.int().min(0).default(50).describe('Most events'),
  },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler({ cursor, types, limit }, context) {
    const { tor } = context.session;
    await tor.withControl(context.wait, flushEvents);
    if (!tor.activity.sees('STREAM', 'CIRC', 'STATUS_CLIENT', 'WARN')) throw controlUnavailable('it grants no events');
    const log = tor.activity.events;
    const kept = log.from(cursor);
    const matching = kept.filter(({ type }) => !types?.length || types.includes(type));
    const start = cursor === undefined ? Math.max(matching.length - limit, 0) : 0;
    const events = takeFitting(context, matching.slice(start, start + limit), roomBeside(context));
    const next = matching[start + events.length];
    return {
      events,
      count: events.length,
      total: matching.length,
      truncated: events.length < matching.length,
      next_cursor: next ? next.cursor - 1 : log.next,
      dropped: cursor === undefined ? 0 : Math.max(log.next - cursor - kept.length, 0),
    };
  },
});

export const torBandwidth = defineTool({
  group: 'tor',
  name: 'tor_bandwidth',
  description: 'Bytes that tor has read and written: in all, and in each recent second.',
  input: { seconds: z.int().min(1).max(KEPT_SECONDS).default(10).describe('How many recent seconds') },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler({ seconds }, { session: { tor }, wait }) {
    const totals = await tor.withControl(wait, (control) => control.getInfo(['traffic/read', 'traffic/written']));
    const recent = tor.activity.bandwidth.from().slice(-seconds);
    const mean = (key: 'read' | 'written'): number | null =>
      recent.length === 0 ? null : Math.round(recent.reduce((sum, sample) => sum + sample[key], 0) / recent.length);
    return {
      bytes_read: Number(totals['traffic/read']),
      bytes_written: Number(totals['traffic/written']),
      read_per_second: mean('read'),
      written_per_second: mean('written'),
      recent,
    };
  },
});
