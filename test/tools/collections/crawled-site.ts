import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { sends } from '../../harness/browsing.js';
import type { TestServer } from '../../harness/server.js';
import { serveSite } from '../../harness/sites.js';

/** Returns a page's markup, or nothing if it has answered by itself. */
export type Answering = (url: URL, request: IncomingMessage, response: ServerResponse) => unknown;

export const link = (href: string, text = 'More') => `<a href="${href}">${text}</a> `;

/** The text of all pages of a collection. */
export function storedText({ outputDir }: TestServer, collection: string): string {
  const folder = join(outputDir, collection, 'pages');
  return readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');
}

/** A site for one test, and a collection of it. Without `robots` it has no robots.txt. */
export async function crawledSite(server: TestServer, answer: Answering, robots?: string) {
  const site = await serveSite(async (request, response) => {
    if (request.url === '/robots.txt')
      return sends(robots ?? 'None', { 'Content-Type': 'text/plain' }, robots ? 200 : 404)(request, response);
    const markup = await answer(new URL(site.url(request.url)), request, response);
    if (typeof markup === 'string') sends(`<!doctype html><title>Harbour</title>${markup}`)(request, response);
  });
  onTestFinished(() => site.close());
  const collection = randomUUID();
  const goOn = (input: object = {}) => server.call('browser_crawl', { collection, timeout: 50, ...input });
  return {
    site,
    goOn,
    crawl: (input: object = {}) => goOn({ urls: [site.url()], follow: 'site', ...input }),
    stored: () => storedText(server, collection),
    /** The pages that were asked for, in order. */
    asked: () => site.requests.map(({ url }) => url).filter((url) => url !== '/robots.txt'),
  };
}
