import { describe, expect, it } from 'vitest';
import { Robots } from '../../../src/collection/manners/robots.js';

const SITE = 'http://site.test';
const allowed = (text: string, addresses: string[]) =>
  addresses.filter((address) => new Robots(SITE, text).allows(new URL(address, SITE)));

describe('robots.txt', () => {
  it('lets the longest rule win, with stars, ends and escapes', () => {
    const text =
      '\uFEFFUser-agent: *\nDisallow: /a\nAllow: /a/open\nDisallow: /*.pdf$\nDisallow: /%7Eann\nDisallow: /é';
    const addresses = ['/a/b', '/%61/b', '/a/open', '/b.pdf', '/b.pdf?x', '/~ann', '/é', 'https://www.site.test/a'];
    expect(allowed(text, addresses)).toEqual(['/a/open', '/b.pdf?x']);
  });

  it('keeps to the group that names this program, and to none that names another', () => {
    const text = 'User-agent: other\nDisallow: /a\n\nUser-agent: torbrowser-mcp\nDisallow: /b';
    expect(allowed(text, ['/a', '/b'])).toEqual(['/a']);
  });

  it('allows everything if the file is a page', () => {
    expect(allowed('<!doctype html><p>Disallow: /', ['/a'])).toEqual(['/a']);
  });

  it('keeps a Crawl-delay of up to a minute', () => {
    const delayOf = (value: string) => new Robots(SITE, `User-agent: *\nCrawl-delay: ${value}`).delayMs;
    expect(['0.5', '86400', '-1', 'long'].map(delayOf)).toEqual([500, 60_000, 0, 0]);
  });
});
