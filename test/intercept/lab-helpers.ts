import { WebSocketServer } from 'ws';
import { onTestFinished } from 'vitest';
import { serveSite } from '../harness/sites.js';
import { eventually } from '../harness/own-tor.js';

export const INTERCEPT = ['--caps', 'proxy-intercept'];

/** A site that lasts for one test. */
export const siteFor: typeof serveSite = async (...args) => {
  const site = await serveSite(...args);
  onTestFinished(() => site.close());
  return site;
};

export function echoOverWebSocket({ server }) {
  new WebSocketServer({ server, perMessageDeflate: true }).on('connection', (peer) => {
    peer.on('error', () => undefined).on('message', (data, binary) => peer.send(data, { binary }));
  });
}

/** The newest flow for a URL, with its bodies, once it is complete. */
export async function flowFor(server, url: string) {
  const { id } = await eventually(async () => {
    const { flows } = await server.call('browser_intercept_flows', { url_contains: url });
    const flow = flows.findLast(({ request }) => request.url === url);
    return flow?.complete && flow;
  });
  return server.call('browser_intercept_flow', { flow_id: id });
}

/** Runs the body of an async function in the page. */
export async function inPage(server, body: string) {
  return (await server.call('browser_evaluate', { script: `return (async () => { ${body} })()` })).result;
}
