import { homedir, hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scrub } from '../../src/cli/doctor/scrub.js';
import { resolveConfig } from '../../src/cli/settings/resolve-config.js';

const config = resolveConfig({
  bridge: ['webtunnel [2001:db8::1]:443 url=https://cover.example/path front=front.example'],
  torControlPassword: 'hunter2',
  checkUrl: 'https://my-own.example:8443/',
});

it.for([
  `cannot read ${join(homedir(), 'Secret Plans', 'torrc')}: denied`,
  'cannot read /media/Secret Plans/tor/torrc: denied',
  String.raw`cannot read C:\Users\Secret Plans\torrc: denied`,
  String.raw`cannot read \\Secret\Plans: denied`,
  'cannot read file:///home/Secret/Plans denied',
  'cannot read Secret.onion: denied',
])('removes the place from %s', (text) => {
  expect(scrub(text, config)).toMatch(/^cannot read <\w+>:? denied$/);
});

it.for([
  userInfo().username,
  hostname(),
  'hunter2',
  'front.example',
  'my-own.example',
  '192.0.2.7',
  '2001:db8::7',
  'AB'.repeat(20),
])('removes %s', (value) => {
  expect(scrub(`It said (${value}) twice.`, config)).toMatch(/^It said \([<[]\w+[>\]]\)? twice\.$/);
});

it('keeps what a maintainer needs', () => {
  const text = 'tor exited with status 1 at 50%, I/O error. Name its folder with --tbb-root or TBB_ROOT.';
  expect(scrub(text, config)).toBe(text);
  expect(scrub('/opt/x/libxul.so: not found', config)).toBe('<path>/libxul.so: not found');
  expect(scrub('Looked in: /a, /b, /c. Name it.', config)).toBe('Looked in: <paths>. Name it.');
});
