// What a page declares of itself, in `meta` elements and in schema.org's JSON-LD.
import { collapseSpace } from '../../common/text.js';

export interface About {
  headline: string | undefined;
  author: string | undefined;
  published: string | undefined;
  declared: 'article' | 'product' | undefined;
}

type Thing = Record<string, unknown>;

const ARTICLE = /Article$|^(Blog|LiveBlog)Posting$|^Report$/;
const PRODUCT = /^Product(Group)?$/;
const LIST = /^(ItemList|CollectionPage)$/;

export function aboutPage(): About {
  const things = linkedThings();
  const ofType = (type: RegExp): Thing | undefined =>
    things.find((thing) => [thing['@type']].flat().some((name) => typeof name === 'string' && type.test(name)));
  const article = ofType(ARTICLE);
  const isProduct =
    /^(og:)?product(\.item)?$/.test(meta('og:type') ?? '') || (ofType(PRODUCT) && !article && !ofType(LIST));
  const authors = [article?.author].flat().flatMap((author) => nameOf(author, things) ?? []);
  const named = [
    authors.join(', '),
    meta('dc.creator', 'dc:creator', 'dcterms.creator', 'author'),
    meta('article:author'),
  ];
  return {
    headline: wordsOf(article?.headline) ?? meta('og:title', 'dc.title', 'twitter:title'),
    author: named.find((name) => name && !URL.canParse(name)),
    published: wordsOf(article?.datePublished) ?? meta('article:published_time', 'datePublished', 'dcterms.created'),
    declared: isProduct ? 'product' : article && 'article',
  };
}

function meta(...names: string[]): string | undefined {
  const selectorOf = (name: string): string =>
    `meta:is([name="${name}" i],[property="${name}" i],[itemprop="${name}" i])`;
  const contents = names.map((name) => document.querySelector(selectorOf(name))?.getAttribute('content'));
  return contents.map((content) => collapseSpace(content ?? '')).find(Boolean);
}

function linkedThings(): Thing[] {
  const thingsIn = (value: unknown): Thing[] => {
    if (Array.isArray(value)) return value.flatMap(thingsIn);
    return isThing(value) ? [value, ...thingsIn(value['@graph'])] : [];
  };
  return [...document.querySelectorAll('script[type="application/ld+json"]')].flatMap(({ textContent }) => {
    try {
      return thingsIn(JSON.parse(textContent));
    } catch {
      // Broken metadata takes nothing from the page's text.
      return [];
    }
  });
}

function isThing(value: unknown): value is Thing {
  return typeof value === 'object' && value !== null;
}

/** An author is a name, a thing with a name, or a reference to such a thing. */
function nameOf(author: unknown, things: Thing[]): string | undefined {
  if (!isThing(author)) return wordsOf(author);
  const id = author['@id'];
  return wordsOf(author.name ?? things.find((thing) => id !== undefined && thing['@id'] === id && thing.name)?.name);
}

/** Many sites write HTML's character references into JSON-LD, where nothing decodes them. */
function wordsOf(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  const { body } = new DOMParser().parseFromString(value.replaceAll('<', '&lt;'), 'text/html');
  return collapseSpace(body.textContent) || undefined;
}
