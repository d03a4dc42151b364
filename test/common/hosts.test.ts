import { describe, expect, it } from 'vitest';
import { HostPolicy, parseHostPattern } from '../../src/common/hosts.js';

const policy = (rules) => new HostPolicy({ allowedHosts: [], blockedHosts: [], onionOnly: false, ...rules });

describe('host patterns', () => {
  it.each([
    [' Example.ORG ', 'example.org'],
    ['*.example.org', 'example.org'],
    ['https://example.org/', 'example.org'],
    ['example.org.', 'example.org'],
    ['bücher.example', 'xn--bcher-kva.example'],
    ['[0:0::1]', '[::1]'],
  ])('reads %j as %s', (pattern, host) => expect(parseHostPattern(pattern)).toBe(host));

  it.each(['', '*', 'a.*.org', 'example.org:443', 'example.org/path', 'user@example.org', 'a..org'])(
    'refuses %j',
    (pattern) => expect(() => parseHostPattern(pattern)).toThrow('is not a host name'),
  );
});

describe('host policy', () => {
  it.each([
    ['https://example.org/', true],
    ['https://a.b.EXAMPLE.org.:8443/', true],
    ['https://notexample.org/', false],
    ['https://example.org.other.test/', false],
    ['https://example.org@other.test/', false],
  ])('takes %s for example.org: %s', (url, covered) => {
    expect(policy({ allowedHosts: ['example.org'] }).refusal(url)?.code).toBe(covered ? undefined : 'host_not_allowed');
    expect(policy({ blockedHosts: ['example.org'] }).refusal(url)?.code).toBe(covered ? 'host_not_allowed' : undefined);
  });

  it('lets a host through only if every rule does, and names the rule that does not', () => {
    const all = policy({ allowedHosts: ['a.onion', 'a.test'], blockedHosts: ['x.a.onion'], onionOnly: true });
    expect(['a.onion', 'x.a.onion', 'a.test', 'b.onion'].map((host) => all.forbiddenBy(host))).toEqual([
      undefined,
      '--blocked-hosts',
      '--onion-only',
      '--allowed-hosts',
    ]);
  });

  it('restricts only when a rule is set', () => {
    const rules = [{}, { onionOnly: true }, { allowedHosts: ['a'] }, { blockedHosts: ['a'] }];
    expect(rules.map((each) => policy(each).restricts)).toEqual([false, true, true, true]);
  });
});
