import { afterAll, beforeAll } from 'vitest';
import { type LabServerOptions, useServer } from './lab-server.js';
import { useSharedServer } from './shared-server.js';
import { type Pages, serveSite, type Site, type SiteOptions } from './sites.js';

/** One site for all tests of a file or `describe` block. */
export function useSite(pages: Pages = {}, options?: SiteOptions): Site {
  const site = {} as Site;
  beforeAll(async () => void Object.assign(site, await serveSite(pages, options)));
  afterAll(() => site.close?.());
  return site;
}

/** A server, a site, and short ways to show a page of it and to ask that page something. Without options the server is shared. */
export function useBrowsing(pages: Pages = {}, options?: LabServerOptions) {
  const server = options ? useServer(options) : useSharedServer();
  const site = useSite(pages);
  return {
    server,
    site,
    /** Opens this HTML and returns the start of its outline. */
    show: async (html: string) =>
      (await server.call('browser_navigate', { url: site.page(`<!doctype html>${html}`) })).$text,
    evaluate: async (script: string) => (await server.call('browser_evaluate', { script })).result,
  };
}

export const withoutRefs = (outline: string) => outline.replace(/ \[ref=e\d+\]/g, '');

/** A handler that sends this body with these headers. */
export const sends =
  (body: string | Buffer, headers: Record<string, string | string[]> = {}, status = 200) =>
  (_request, response) =>
    response.writeHead(status, { 'Content-Type': 'text/html; charset=utf-8', ...headers }).end(body);
