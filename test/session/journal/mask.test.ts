import { expect, test } from 'vitest';
import { ToolError } from '../../../src/common/errors.js';
import { Redactor } from '../../../src/policy/redactor.js';
import { Secrets } from '../../../src/policy/secrets.js';
import { CallRecord } from '../../../src/session/journal/call-record.js';
import { JournalMask } from '../../../src/session/journal/mask.js';

const GUARD = 'AB12'.repeat(10);

function lineOf(name, args, outcome: any = { result: {} }, revealGuards = false) {
  const needs = { config: { revealGuards }, redactor: new Redactor(), secrets: Secrets.parse('PW=other') };
  const call = new CallRecord({ name, effect: name.includes('wait') ? 'reads' : 'acts' }, args, new JournalMask(needs));
  call.args = args;
  return call.line(outcome);
}

test.each([
  ['browser_navigate', { url: 'https://ada:hunter2@a.test/' }],
  ['browser_navigate', { url: 'ada:hunter2@a.test' }],
  ['browser_navigate', { url: '<https://ada:hun#ter/hunter2@a.test>' }],
  ['browser_read_urls', { urls: ['http://ada:x hunter2@a.test/'] }],
  ['browser_cookie_set', { name: 'id', value: 'hunter2' }],
  ['browser_localstorage_set', { key: 'token', value: 'hunter2' }],
  ['browser_handle_dialog', { accept: true, prompt_text: 'hunter2' }],
  ['browser_evaluate', { script: 'document.cookie = "id=hunter2"' }],
  ['tor_http_request', { headers: { Cookie: 'id=hunter2', 'X-Session': 'hunter2' }, body: 'p=hunter2' }],
  ['tor_http_sequence', { requests: [{ url: 'http://a:hunter2@a.test', headers: { authorization: 'hunter2' } }] }],
  ['browser_intercept_replay', { set_request_headers: { cookie: 'hunter2' }, body_base64: 'hunter2' }],
  ['tor_control_command_unsafe', { command: 'ONION_CLIENT_AUTH_ADD abc x25519:hunter2' }],
  ['tor_control_command_unsafe', { command: '+LOADCONF\nBridge hunter2' }],
  ['browser_run_node_unsafe', { code: 'add("ED25519-V3:hunter2")' }],
  ['browser_verify_signature', { key: '-----BEGIN PGP PRIVATE KEY BLOCK-----\n\nhunter2' }],
  ['a_module', { login: { password: 'hunter2' }, api_key: 'hunter2', secret: 'hunter2' }],
])('%s with %j has no login in its line, nor in an error that quotes it', (name, args) => {
  for (const outcome of [{ result: {} }, { error: new ToolError('refused', `Bad: ${Object.values(args)}`) }])
    expect(JSON.stringify(lineOf(name, args, outcome))).not.toContain('hunter2');
});

test.each([
  ['browser_navigate', { url: 'https://a.test:8443/@ada?q=a:b@c' }],
  ['browser_navigate', { url: 'a.test:8443/@ada' }],
  ['browser_wait_for', { text: 'Sold out' }],
  ['browser_press_key', { key: 'Control+A' }],
  ['browser_type', { target: 'e1', secret: 'PW' }],
  ['browser_localstorage_get', { key: 'theme' }],
  ['tor_http_request', { headers: { Accept: 'text/html' }, keep_cookies: true }],
])('%s with %j is kept as it is, with its error', (name, args) => {
  const error = new ToolError('refused', 'No.');
  expect(lineOf(name, args, { error })).toMatchObject({ arguments: args, outcome: 'refused', error: 'No.' });
});

test('a replayed request has its own address', () => {
  const result = { request: { url: 'https://a.test/post' } };
  expect(lineOf('browser_intercept_replay', {}, { result }).url).toBe('https://a.test/post');
});

test('text after a tab is hidden, since the focus has moved', () => {
  const text = 'ada\thunter2';
  expect(lineOf('browser_keyboard_type', { text }, { result: { typed: text } }).arguments).toEqual({
    text: 'ada\t[hidden]',
  });
});

test.each([
  ['tor_get_info', { keys: ['ns/name/myguard'] }],
  ['browser_navigate', { url: `https://relays.test/${GUARD}?at=192.0.2.7` }],
])('%s shows no first hop, even where replies do', (name, args) => {
  const error = new ToolError('tor_not_ready', 'myguard at 192.0.2.7 is down');
  expect(JSON.stringify(lineOf(name, args, { error }, true))).not.toMatch(/myguard|AB12|192\.0/);
});
