import { expect, onTestFinished } from 'vitest';
import { serveSite } from '../harness/sites.js';
import type { Running } from './contestants.js';
import { realisticPages } from './pages.js';

const MARK = 'The desk';

/** The article page on sites that nobody has visited, so that each needs a connection of its own. */
export async function freshSites(count: number): Promise<string[]> {
  const sites = await Promise.all(Array.from({ length: count }, () => serveSite({ '/': realisticPages.article })));
  onTestFinished(async () => void (await Promise.all(sites.map((site) => site.close()))));
  return sites.map((site) => site.url());
}

/** Reads the text of every site, and gives how many of them had any. */
export type Way = (server: Running, urls: string[]) => Promise<number>;

const marksIn = (text: string) => text.split(MARK).length - 1;

export const readUrls: Way = async (server, urls) => {
  const reply = await server.call('browser_read_urls', { urls, format: 'text', timeout: 240 });
  const { results } = JSON.parse(reply.split('\n')[0]);
  expect(results.map(({ url }) => url)).toEqual(urls);
  return results.filter(({ status }) => status === 200).length;
};

const inTurn =
  (readText: [string, object]): Way =>
  async (server, urls) => {
    let read = 0;
    for (const url of urls) {
      const arrived = await server.go(url).catch(() => undefined);
      if (arrived) read += marksIn(await server.call(...readText).catch(() => ''));
    }
    return read;
  };

export const playwrightInTurn = inTurn(['browser_snapshot', {}]);
export const devtoolsInTurn = inTurn(['get_page_text', {}]);

/** A program for the tool that runs any code in Playwright's server. */
export const playwrightByScript: Way = async (server, urls) => {
  const code = `(page) => Promise.all(${JSON.stringify(urls)}.map(async (url) => {
    const tab = await page.context().newPage();
    const text = await tab.goto(url).then(() => tab.innerText('body'), String);
    await tab.close();
    return text;
  }))`;
  return marksIn(await server.call('browser_run_code_unsafe', { code }));
};
