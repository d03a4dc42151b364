import type { LabUrls } from '../manifest.js';

const STYLE = `
  body { font: 17px/1.5 sans-serif; color: #222; max-width: 44rem; margin: 2rem auto; padding: 0 1rem }
  nav a { margin-right: 1rem } h1 { color: #59316b } h1.on { color: #2a7a2a }
  label { display: block; margin-top: 1rem } input, textarea { font: inherit; width: 100%; box-sizing: border-box }
  button { font: inherit; margin-top: 1rem; padding: .4rem 1.2rem } dt { font-weight: bold } dd { white-space: pre-wrap }
  th, td { text-align: left; padding: .2rem 1.5rem .2rem 0 } footer { margin-top: 3rem; color: #666; font-size: 14px }`;

export const BOOKS = [
  ['Frankenstein', 'Mary Shelley', '1818'],
  ['On Liberty', 'John Stuart Mill', '1859'],
  ['The Time Machine', 'H. G. Wells', '1895'],
  ['The Secret Agent', 'Joseph Conrad', '1907'],
];

const NOTES = [
  'Greetings from the far end of six hops.',
  'Can anyone tell me how to use <script> tag attributes such as defer?',
  'The library has the best catalogue on this network.',
];

const SEARCH_FORM = `<form role="search" action="/search">
      <label for="q">Search the notes</label><input id="q" name="q" type="search"><button type="submit">Search</button>
    </form>`;

export interface Page {
  title: string;
  body: string;
}

/** What a sample site answers with: a page, JSON or a file. */
export type Reply = Page | { json: object } | { mediaType: string; bytes: Uint8Array };

export const NOT_FOUND: Page = { title: 'Not found', body: '<h1>Not found</h1><p>This site has no such page.</p>' };

export const GUESTBOOK: Page = {
  title: 'Onion Guestbook',
  body: `<h1>Onion Guestbook</h1>
    <p>You have reached an onion service. Leave a note: it is shown back to you and not kept.</p>
    <form method="post" action="/sign">
      <label for="name">Name</label><input id="name" name="name" type="text" required>
      <label for="message">Message</label><input id="message" name="message" type="text">
      <button type="submit">Sign the guestbook</button>
    </form>
    ${SEARCH_FORM}`,
};

export const NEWS: Page = {
  title: 'The Relay Gazette',
  body: `<h1>The Relay Gazette</h1>
    <article><h2>Three exits open</h2>
      <p>Traffic leaves this network in Germany, the Netherlands or Sweden. Pin an exit country, then open the
      connection check to see the address change.</p></article>
    <article><h2>One site, one circuit</h2>
      <p>The browser gives each site SOCKS credentials of its own, and tor keeps different credentials on different
      circuits. This page and the library therefore never share one.</p></article>`,
};

export const LIBRARY: Page = {
  title: 'Loopback Library',
  body: `<h1>Loopback Library</h1>
    <table><caption>Catalogue</caption><tr><th>Title</th><th>Author</th><th>Year</th></tr>
    ${BOOKS.map((book) => `<tr><td>${book.join('</td><td>')}</td></tr>`).join('\n')}</table>`,
};

export function signedPage(form: URLSearchParams): Page {
  const field = (name: string): string => `<dd id="${name}">${escapeHtml(form.get(name) ?? '')}</dd>`;
  return {
    title: 'Guestbook signed',
    body: `<h1>Thank you for signing</h1><dl><dt>Name</dt>${field('name')}<dt>Message</dt>${field('message')}</dl>`,
  };
}

export function searchPage(query: string): Page {
  const words = query.toLowerCase().split(/\s+/);
  const found = NOTES.filter((note) => words.every((word) => note.toLowerCase().includes(word)));
  return {
    title: 'Search results',
    body: `<h1>Search results</h1><p>Notes that match <q id="query">${escapeHtml(query)}</q>: ${found.length}</p>
      <ul>${found.map((note) => `<li>${escapeHtml(note)}</li>`).join('')}</ul>${SEARCH_FORM}`,
  };
}

export function checkPage(address: string, isTor: boolean): Page {
  const title = isTor ? 'Congratulations. This browser is configured to use Tor.' : 'Sorry. You are not using Tor.';
  return {
    title,
    body: `<h1 class="${isTor ? 'on' : 'off'}">${title}</h1><p>Your IP address appears to be: <strong>${address}</strong></p>`,
  };
}

export function render({ title, body }: Page, urls: LabUrls): string {
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>${title}</title><style>${STYLE}</style>
<nav><a href="${urls.onion}">Guestbook</a> <a href="${urls.news}">Gazette</a> <a href="${urls.library}">Library</a>
<a href="${urls.checkUrl}">Connection check</a></nav>
<main>${body}</main>
<footer>A sample site on an offline practice network, which gives no anonymity.</footer></html>`;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
