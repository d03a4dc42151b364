import * as z from 'zod';
import type { RelayName } from '../../tor/control/index.js';
import { defineTool } from '../define.js';
import { limit, offset } from '../shared/fields.js';
import { listReply } from '../shared/paging.js';

export function relayName({ fingerprint, nickname }: RelayName): Record<keyof RelayName, string | null> {
  return { fingerprint: fingerprint ?? null, nickname: nickname ?? null };
}

export const torCircuitStatus = defineTool({
  group: 'tor',
  name: 'tor_circuit_status',
  description: "List all of tor's circuits. First hops are aliases.",
  input: { verbose: z.boolean().default(false).describe('Add build flags and time'), limit, offset },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler({ verbose, ...paging }, context) {
    const { tor } = context.session;
    const circuits = await tor.withControl(context.wait, (control) => control.circuits());
    const items = circuits.map(({ id, status, path, purpose, buildFlags, timeCreated }) => ({
      id,
      status,
      path: tor.guards.path({ path, status, purpose }).map(relayName),
      purpose: purpose ?? null,
      ...(verbose && { build_flags: buildFlags.join(','), time_created: timeCreated?.toISOString() ?? null }),
    }));
    return listReply(context, 'circuits', items, paging);
  },
});

export const torStreamStatus = defineTool({
  group: 'tor',
  name: 'tor_stream_status',
  description: 'List open connections through tor, each with its circuit.',
  input: { limit, offset },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler(paging, context) {
    const { tor } = context.session;
    const streams = await tor.withControl(context.wait, (control) => control.streams());
    const items = streams.map(({ id, status, circuitId, target }) => {
      // tor gives the address that a name resolved to, which tells an agent less.
      const seen = tor.activity.streams.open(id);
      return { id, status, circuit_id: circuitId, target: seen?.target ?? tor.guards.controlText(target) };
    });
    return listReply(context, 'streams', items, paging);
  },
});

export const torEntryGuards = defineTool({
  group: 'tor',
  name: 'tor_entry_guards',
  description: "List tor's entry guards, by alias, with their status.",
  input: { limit, offset },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler(paging, context) {
    const { tor } = context.session;
    await tor.ready(context.wait);
    const guards = await tor.withControl(context.wait, (control) => control.entryGuards());
    const items = guards.map((guard) => ({ ...relayName(tor.guards.firstHop(guard)), status: guard.status }));
    return listReply(context, 'guards', items, paging);
  },
});
