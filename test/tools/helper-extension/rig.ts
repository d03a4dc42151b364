import { onTestFinished } from 'vitest';
import type { TestServer } from '../../harness/server.js';
import { type Handler, type Pages, serveSite, type SiteOptions } from '../../harness/sites.js';

/** A 1 by 1 PNG. */
export const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);

export function sends(type: string, body: string | Buffer, headers: object = {}, status = 200): Handler {
  return (request, response) =>
    request.resume().on('end', () => response.writeHead(status, { 'Content-Type': type, ...headers }).end(body));
}

export function redirectsTo(location: string, status = 302): Handler {
  return sends('text/plain', '', { Location: location }, status);
}

/** Shorthands for the tests on one server. What they set up is undone when the test ends. */
export function rigFor(server: TestServer) {
  const undo = (tool: string, input: object) => onTestFinished(async () => void (await server.send(tool, input)));
  return {
    server,
    async site(pages: Pages = {}, options: SiteOptions = {}) {
      const site = await serveSite({ '/': '<title>Home</title>', ...pages }, options);
      onTestFinished(() => site.close());
      return site;
    },
    open: (url: string) => server.call('browser_navigate', { url }),
    run: async (script: string) => (await server.call('browser_evaluate', { script })).result,
    async route(input: object) {
      const { route_id } = await server.call('browser_route', input);
      undo('browser_unroute', { route_id });
      return route_id;
    },
    async script(source: string, world?: string) {
      const { script_id } = await server.call('browser_add_init_script', { source, world });
      undo('browser_remove_init_script', { script_id });
      return script_id;
    },
    async capture(input: object = {}) {
      const { capture_id } = await server.call('browser_network_capture_start', input);
      undo('browser_network_capture_stop', { capture_id, limit: 0 });
      return (more: object = {}) => server.call('browser_network_capture_stop', { capture_id, ...more });
    },
    async offline() {
      undo('browser_network_state_set', { state: 'online' });
      return server.call('browser_network_state_set', { state: 'offline' });
    },
  };
}

export function entryAt(entries: any[], path: string) {
  const found = entries.filter(({ url }) => new URL(url).pathname === path);
  if (found.length !== 1) throw new Error(`${found.length} entries for ${path} in ${entries.map(({ url }) => url)}`);
  return found[0];
}

export function fetchText(url: string, init: object = {}): string {
  return `return fetch(${JSON.stringify(url)}, ${JSON.stringify(init)}).then((r) => r.text(), () => 'failed')`;
}
