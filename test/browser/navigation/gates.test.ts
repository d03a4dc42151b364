import { expect, it } from 'vitest';
import { type Answer, gateOf, isBare } from '../../../src/browser/navigation/gates.js';
import type { GateMarkup } from '../../../src/page/gate.script.js';

const url = 'https://a.test/';
const PLAIN = { scriptsRun: true, scriptPaths: [], navigates: false, earnsPass: false, busy: false, noIndex: false };
const judge = (signs: Partial<Answer & GateMarkup>) =>
  gateOf({ url, title: '', outline: '"Odota hetki"', ...signs }, { ...PLAIN, ownLinks: 0, ...signs });
const every = (in_s: number, path = '') => ({ refresh: { in_s, url: url + path } });
const cookie = (value: string): Pick<Answer, 'headers'> => ({ headers: [['Set-Cookie', value]] });
const unlisted: Partial<Answer & GateMarkup> = {
  noIndex: true,
  headers: [
    ['set-cookie', 'a=1'],
    ['cache-control', 'no-store'],
  ],
};

it.each([
  ['a queue with a ticket', { ...every(12), ...cookie('place=1; Max-Age=30') }, 'refresh'],
  ['a queue that says so', { ...every(90), outline: '"You are in the queue"' }, 'refresh'],
  ['a check by refresh', { ...every(2, 'pass?id=1'), ...unlisted }, 'refresh'],
  ['a proof of work', { navigates: true, earnsPass: true, busy: true }, 'script'],
  ['a refusal that earns a cookie', { status: 503, navigates: true, earnsPass: true }, 'script'],
  ['Anubis', { scriptPaths: ['/git/.within.website/x/cmd/anubis/static/js/main.mjs'] }, 'script'],
  ['DDoS-Guard', { status: 403, scriptPaths: ['/.well-known/ddos-guard/js-challenge/index.js'] }, 'script'],
  [
    'Cloudflare, whose refresh only starts afresh',
    { status: 403, ...every(360), scriptPaths: ['/cdn-cgi/challenge-platform/h/g/orchestrate/chl_page/v1'] },
    'script',
  ],
  ['a check whose scripts are off', { status: 503, navigates: true, earnsPass: true, scriptsRun: false }, undefined],
])('knows %s for a gate', (_name, signs, movedBy) => {
  expect(judge(signs)).toEqual({ certain: true, movedBy });
});

it.each([
  ['a refresh with a session cookie', { ...every(10), ...cookie('session=1') }],
  ['a refresh that leads on', every(3, 'thread')],
  ['a script that sets a cookie and leaves', { navigates: true, earnsPass: true }],
])('only suspects %s', (_name, signs) => {
  expect(judge(signs)?.certain).toBe(false);
});

it.each([
  ['a page that reloads for news', every(5)],
  ['one that does so with a session', { ...every(60), ...cookie('session=1') }],
  ['one that does so by script', { navigates: true }],
  ['a notice of a move', { refresh: { in_s: 5, url: 'https://b.test/' } }],
  ['a notice of maintenance', { status: 503, ...unlisted }],
  ['a spinner', { busy: true }],
  ["a page with Cloudflare's watching script", { scriptPaths: ['/cdn-cgi/challenge-platform/scripts/jsd/main.js'] }],
  ['a page that leads into its site', { ...every(5), outline: '"Please wait"', ownLinks: 2 }],
])('takes %s for an ordinary page', (_name, signs) => {
  expect(judge(signs)).toBeUndefined();
});

it('looks no further at a page with something to read, fill in or press', () => {
  expect(isBare('heading "Wait" [ref=e1]\nbutton "Why?" [ref=e2] [collapsed]\nlink "Vendor" [ref=e3]')).toBe(true);
  const pages = ['textbox "Code"', 'main\n  button "Go"', '- link "A"\n'.repeat(7), `"${'word '.repeat(400)}"`];
  expect(pages.filter(isBare)).toEqual([]);
});
