import { expect, it } from 'vitest';
import { parseTypedUrl } from '../../src/policy/urls.js';

it.each([
  ['example.org', 'https://example.org/'],
  ['  HTTP://Example.ORG/Path ', 'http://example.org/Path'],
  ['example.org:8443/a b', 'https://example.org:8443/a%20b'],
  ['https:// example.org', 'https://example.org/'],
  ['<https://example.org/>', 'https://example.org/'],
  ['www.Name.ONION/x', 'http://www.name.onion/x'],
  ['example.org/name.onion', 'https://example.org/name.onion'],
  ['bücher.example', 'https://xn--bcher-kva.example/'],
  ['about:blank', 'about:blank'],
])('reads %j', (typed, href) => {
  expect(parseTypedUrl(typed).href).toBe(href);
});

it.each(['', 'two words', '/etc/hosts', '~/notes.html', './page.html', 'https://'])('refuses %j', (typed) => {
  expect(() => parseTypedUrl(typed)).toThrow(expect.objectContaining({ code: 'invalid_url' }));
});
