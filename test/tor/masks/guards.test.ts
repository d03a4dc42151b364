import { expect, it } from 'vitest';
import { GuardMask } from '../../../src/tor/masks/guards.js';

const [GUARD, OTHER] = ['A1'.repeat(20), 'B2'.repeat(20)];
const named = `$${GUARD}~myguard`;
const SECRETS = new RegExp(`${GUARD}|myguard|192\\.0\\.2\\.7|2001:db8|hush`, 'i');

it.each([
  `5 BUILT ${named},$${OTHER}~other PURPOSE=GENERAL`,
  `250+circuit-status=\n5 EXTENDED $${GUARD}\n6 BUILT $${GUARD}=myguard`,
  `650 CIRC_MINOR 5 PURPOSE_CHANGED ${named}`,
  `250-entry-guards=${named} up`,
  `$${OTHER}~x never-connected\r\n${named} down 2026-01-01 00:00:00`,
  `orconn-status=${named} CONNECTED\n192.0.2.7:443 LAUNCHED\n[2001:db8::7]:443 NEW`,
  `650 ORCONN ${named} CONNECTED ID=1`,
  `650 GUARD ENTRY ${named} UP`,
  `9 SUCCEEDED 1 192.0.2.7.$${GUARD}.exit:443`,
  `WARN BOOTSTRAP PROGRESS=5 HOST="${GUARD}" HOSTADDR="192.0.2.7:443"`,
  `250 Bridge=obfs4 192.0.2.7:443 ${GUARD} cert=hush`,
  `config-text=\nBridge [2001:db8::7]:443 ${GUARD}\nUseBridges 1`,
])('hides the first hop in %j', (text) => {
  const mask = new GuardMask(false);
  for (const masked of [mask.controlText(text), mask.anyText(text)]) {
    expect(masked).not.toMatch(SECRETS);
    expect(mask.anyText(masked)).toBe(masked);
  }
  expect(new GuardMask(true).controlText(text)).toBe(text);
});

it('gives one alias to a guard everywhere, and leaves the later hops of an ordinary circuit', () => {
  const mask = new GuardMask(false);
  expect(mask.controlText(`5 BUILT ${named},$${OTHER}~other PURPOSE=GENERAL`)).toBe(
    `5 BUILT guard-1,$${OTHER}~other PURPOSE=GENERAL`,
  );
  expect(mask.path({ path: [{ fingerprint: GUARD }, { fingerprint: OTHER }], purpose: 'GENERAL' })).toEqual([
    { fingerprint: 'guard-1', nickname: 'guard-1' },
    { fingerprint: OTHER },
  ]);
});

it.each([(relay) => `Relays: $${relay}~name at 192.0.2.7`, (relay) => `1 BUILT $${relay}~name`])(
  'treats the guard like any relay in text from a page, form %#',
  (page) => {
    const mask = new GuardMask(false);
    mask.controlText(`5 BUILT ${named}`);
    expect(mask.anyText(page(GUARD)).replace(GUARD, OTHER)).toBe(mask.anyText(page(OTHER)));
  },
);

it.each([
  `Problem bootstrapping. (Connection refused; host ${GUARD} at 192.0.2.7:443)`,
  `Guard myguard ($${GUARD}) is failing a very large amount of circuits.`,
  `Proxy Client: unable to connect OR connection with [2001:db8::7]:443 ID=${'hush'.repeat(11)} RSA_ID=${GUARD}`,
  `new bridge descriptor 'myguard' (fresh): ${named} at 192.0.2.7`,
])('hides every relay in the log line %j', (line) => {
  expect(new GuardMask(false).logText(line)).not.toMatch(SECRETS);
});

it('takes time in proportion to the length of a hostile text', () => {
  const text = ['1.', '$', '\nBridge ', '[:', '1 BUILT '].map((unit) => unit.repeat(100_000)).join('');
  expect(new GuardMask(false).anyText(text)).toBe(text);
});
