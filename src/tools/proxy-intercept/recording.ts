import { defineTool } from '../define.js';
import { Interception } from './interception.js';

export const start = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_start',
  description: "Get a cursor for the flows from now on. Recording itself runs from the browser's launch.",
  input: {},
  effect: 'reads',
  local: true,
  async handler(_args, { session }) {
    const interception = session.part(Interception);
    const { port, authority } = await interception.proxy();
    return {
      started: true,
      intercept_port: port,
      ca_fingerprint: authority.fingerprint,
      since: interception.store.cursor,
    };
  },
});

export const stop = defineTool({
  group: 'proxy-intercept',
  name: 'browser_intercept_stop',
  description: 'Discard all recorded flows. Recording goes on.',
  input: {},
  effect: 'removes',
  local: true,
  handler(_args, { session }) {
    const { store } = session.part(Interception);
    const result = { stopped: true, flows_collected: store.size, dropped: store.dropped, since: store.cursor };
    store.clear();
    return result;
  },
});
