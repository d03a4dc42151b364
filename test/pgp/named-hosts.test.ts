import { expect, test } from 'vitest';
import { hostsNamedIn } from '../../src/pgp/named-hosts.js';

test.each([
  'site.onion',
  'Visit SITE.onion.',
  'http://site.onion:8080/a?b',
  '(https://site.onion/),',
  '<http://site.onion>',
  'Mirror:site.onion',
  '[our site](http://site.onion)',
  '**site.onion**',
  'other.onion,site.onion;',
  'http://other.onion/,http://site.onion/',
  '地址：http://site.onion。',
  '| 1 |site.onion|',
])('%s names the host', (text) => {
  expect(hostsNamedIn(text)).toContain('site.onion');
});

test.each([
  'xsite.onion',
  'my-site.onion',
  'my_site.onion',
  'ésite.onion',
  'www.site.onion',
  'site.onion.evil.example',
  'site.onion。evil.example',
  'site.onion-evil.example',
  'site.onions',
  'http://site.onion@evil.example/',
  'http://site.onion:80@evil.example/',
  'http://site.onion,@evil.example/',
  'admin@site.onion',
  'evil.example/site.onion',
  'http://evil.example/?to=http://site.onion',
  'http://evil.example/#site.onion',
  'evil.example/a,site.onion',
])('%s does not name the host', (text) => {
  expect(hostsNamedIn(text)).not.toContain('site.onion');
});

test('A host is named in the form that URLs use', () => {
  expect([...hostsNamedIn('https://Bücher.example/ http://[::1]:80/')]).toEqual(['xn--bcher-kva.example', '[::1]']);
});
