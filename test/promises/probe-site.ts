import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { TLSSocket } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { sends } from '../harness/browsing.js';
import { eventually } from '../harness/own-tor.js';
import { serveSite } from '../harness/sites.js';

export type Sight = Record<string, unknown>;

const PAGE = `<!doctype html><title>Probe</title><script src="/probe.js"></script>
  <h1>Probe</h1><a href="/">Link</a><input aria-label="Text"><p style="height: 3000px">Long</p>`;

/** A site that can ask its open page, again and again, what it sees. */
export async function serveProbe() {
  let waiting: { report: Sight; response } | undefined;
  let signatures: string[];
  const site = await serveSite({
    '/': (request, response) => {
      signatures = (request.socket as TLSSocket).getSharedSigalgs();
      sends(PAGE)(request, response);
    },
    '/probe.js': sends(readFileSync(new URL('probe.js', import.meta.url)), { 'Content-Type': 'text/javascript' }),
    '/report': async (request, response) => (waiting = { report: JSON.parse(await text(request)), response }),
  });
  async function ask(order: string): Promise<Sight> {
    const { response } = await eventually(() => waiting);
    waiting = undefined;
    response.end(order);
    return (await eventually(() => waiting)).report;
  }
  const headersOf = (path: string) =>
    site.requests
      .findLast(({ url }) => url === path)
      .rawHeaders.map((part, index, all) => (all[index - 1] === 'Content-Length' ? '' : part.replace(site.host, '')));
  return {
    ...site,
    popUp: () => ask('pop-up'),
    look: async (): Promise<Sight> => ({
      ...(await ask('look')),
      'headers.page': headersOf('/'),
      'headers.script': headersOf('/probe.js'),
      'headers.fetch': headersOf('/report'),
      'tls.signatures': signatures,
    }),
  };
}

export const differences = (one: Sight, other: Sight) =>
  Object.fromEntries(
    Object.keys(one).flatMap((name) =>
      isDeepStrictEqual(one[name], other[name]) ? [] : [[name, [one[name], other[name]]]],
    ),
  );
