import * as z from 'zod';
import { codeOf, ToolError } from '../../common/errors.js';
import { limitedWait } from '../../support/processes/signals.js';
import { onionIdOf } from '../../tor/failures.js';
import { defineTool } from '../define.js';
import { timeout } from '../shared/fields.js';
import { typedHost } from '../tor/resolve.js';
import { type PublishedOnion, PublishedOnions } from './published.js';

const portNumber = z.int().min(1).max(65535);

function describe({ address, port, localPort, reachable }: PublishedOnion): Record<string, unknown> {
  const url = new URL(`${port === 443 ? 'https' : 'http'}://${address}:${port}`).href;
  return { address, url, port, local_port: localPort, reachable };
}

const publish = defineTool({
  group: 'onion-service',
  name: 'tor_onion_publish',
  description:
    'Publish a local port as an onion service, open to anyone with its address until removed or the server ends. Returns once it is reachable.',
  input: {
    local_port: portNumber.describe('A port on 127.0.0.1 that the user named with --onion-port'),
    port: portNumber.default(80).describe("The onion address's port"),
    timeout,
  },
  effect: 'acts',
  unqueued: true,
  async handler({ local_port, port, timeout }, { session, wait }) {
    const { tor, config } = session;
    if (!config.onionPorts.includes(local_port)) {
      const allowed = config.onionPorts.join(', ') || 'none';
      throw new ToolError(
        'port_not_allowed',
        `Only ports that the user names with --onion-port can be published: ${allowed}.`,
      );
    }
    await tor.ready(wait);
    const onions = session.part(PublishedOnions);
    const service = await tor.withControl(wait, (control) => onions.add(control, local_port, port));
    const late = new ToolError(
      'timeout',
      'The service is published but not reachable yet. Call again to go on waiting, or remove it.',
      describe(service),
    );
    try {
      const listening = await tor.during(limitedWait(wait, timeout, late), (inner) => onions.reach(service, inner));
      return { ...describe(service), note: listening ? undefined : `Nothing listens on port ${local_port} yet.` };
    } catch (error) {
      throw codeOf(error) === 'timeout' ? late : error;
    }
  },
});

const list = defineTool({
  group: 'onion-service',
  name: 'tor_onion_list',
  description: 'List the onion services published here.',
  input: {},
  effect: 'reads',
  local: true,
  unqueued: true,
  handler(_args, { session }) {
    const services = session.part(PublishedOnions).list().map(describe);
    return { services, count: services.length };
  },
});

const remove = defineTool({
  group: 'onion-service',
  name: 'tor_onion_remove',
  description: 'End a published onion service. Its address cannot be had again.',
  input: { address: z.string().describe('Its address or URL') },
  effect: 'removes',
  local: true,
  unqueued: true,
  async handler(args, { session, wait }) {
    const { hostname } = typedHost(args.address);
    const address = `${onionIdOf(hostname) ?? hostname}.onion`;
    await session.part(PublishedOnions).remove(address, wait);
    return { removed: address };
  },
});

export const tools = [publish, list, remove] as const;
