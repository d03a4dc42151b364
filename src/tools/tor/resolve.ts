import { isIP } from 'node:net';
import * as z from 'zod';
import { parseTypedUrl } from '../../policy/urls.js';
import { invalidArgument } from '../../common/errors.js';
import { onionIdOf } from '../../tor/failures.js';
import { freshCredentials } from '../../tor/sites.js';
import { resolveThroughTor, unbracket } from '../../tor/socks.js';
import { defineTool } from '../define.js';

/** The URL of a host that was given alone or within a URL. */
export function typedHost(text: string): URL {
  const url = parseTypedUrl(isIP(text.trim()) === 6 ? `[${text.trim()}]` : text);
  if (url.hostname === '') throw invalidArgument('Give a host name such as example.org, or an http(s) URL.');
  return url;
}

export const torResolve = defineTool({
  group: 'tor',
  name: 'tor_resolve',
  description: 'Have a Tor exit look up a host name, or the name of an IP address.',
  input: { hostname: z.string().describe('Name or IP address') },
  effect: 'reads',
  unqueued: true,
  async handler(args, { session: { tor, hosts }, wait }) {
    const url = typedHost(args.hostname);
    const host = unbracket(url.hostname);
    if (onionIdOf(host) !== undefined) throw invalidArgument('An onion service has no IP address.');
    hosts.check(url);
    await tor.ready(wait);
    wait.progress('Waiting for the exit to answer');
    const answer = await tor.during(wait, async ({ signal }) =>
      resolveThroughTor(await tor.socks(), host, freshCredentials(host), signal),
    );
    return isIP(host) ? { hostname: answer, address: host } : { hostname: host, address: answer };
  },
});
