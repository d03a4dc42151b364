import type { Reply, TestServer } from '../../harness/server.js';

type Caller = Pick<TestServer, 'call'>;

/** Asks for a crawl and waits until it is done or has paused. */
export async function crawlToTheEnd({ call }: Caller, collection: string, input: object = {}): Promise<Reply> {
  let reply = await call('browser_crawl', { collection, timeout: 100, ...input });
  while (reply.state === 'running') reply = await call('browser_crawl', { collection, timeout: 100 });
  return reply;
}

/** The hits of all pages of a search. */
export async function allHits({ call }: Caller, collection: string, query: string): Promise<Record<string, any>[]> {
  const hits = [];
  for (let offset = 0; offset !== undefined;) {
    const reply = await call('browser_search', { in: collection, query, offset });
    hits.push(...reply.hits);
    offset = reply.next_offset;
  }
  return hits;
}
