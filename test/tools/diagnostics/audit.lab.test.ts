import { afterAll, expect, it } from 'vitest';
import { installChecks } from '../../../src/tools/diagnostics/audit/install.js';
import { useSite } from '../../harness/browsing.js';
import { useServer } from '../../harness/lab-server.js';
import { copyBundle, DIRECT_FILTER } from '../../harness/bundle-copy.js';

const bundle = await copyBundle();
afterAll(bundle.remove);
const server = useServer({ tbbRoot: bundle.root, args: ['--unsafe', '--caps', 'tor-routing'] });
const site = useSite({ '/': 'Home' });

const inChrome = (script: string) => server.call('browser_chrome_evaluate_unsafe', { script });
async function findings() {
  const { checks, ok } = await server.call('browser_anonymity_audit');
  const ofThisMachine = ['window', 'build_age', 'bundle_parts', 'sandbox'];
  const found = checks.filter(({ name, status }) => status !== 'pass' && !ofThisMachine.includes(name));
  expect(ok).toBe(found.every(({ status }) => status === 'warn'));
  return Object.fromEntries(found.map(({ name, status }) => [name, status]));
}

it('passes the stock browser, and says what the groups give up', async () => {
  expect(await findings()).toEqual({});
  const { checks, given_up } = await server.call('browser_anonymity_audit');
  expect(checks).toContainEqual(expect.objectContaining({ name: 'window', status: 'warn' }));
  expect(given_up.map(({ group }) => group)).toEqual(['tor-routing', 'unsafe']);
});

it.for([
  ['network.proxy.type', 0, { proxy: 'fail', dns: 'fail', circuit_isolation: 'fail' }],
  ['network.proxy.socks_port', 1, { proxy: 'fail' }],
  ['network.proxy.no_proxies_on', 'example.test', { proxy: 'fail' }],
  ['network.proxy.allow_hijacking_localhost', false, { proxy: 'fail', dns: 'fail' }],
  ['network.proxy.failover_direct', true, { proxy: 'fail' }],
  ['network.proxy.socks5_remote_dns', false, { dns: 'fail' }],
  ['network.dns.disabled', false, { dns: 'warn' }],
  ['media.peerconnection.enabled', true, { udp: 'fail' }],
  ['privacy.resistFingerprinting', false, { resist_fingerprinting: 'fail' }],
  ['privacy.resistFingerprinting.letterboxing', false, { letterboxing: 'fail' }],
  ['privacy.firstparty.isolate', false, { first_party_isolation: 'fail', circuit_isolation: 'fail' }],
  ['extensions.torbutton.use_nontor_proxy', true, { circuit_isolation: 'fail' }],
  ['security.cert_pinning.enforcement_level', 0, { certificate_checks: 'warn' }],
  ['dom.security.https_only_mode', false, { https_only: 'warn' }],
  ['browser.cache.disk.enable', true, { disk: 'warn' }],
] as const)('notices %s set to %j in the live browser', async ([name, value, expected], { onTestFinished }) => {
  const kind = { number: 'Int', boolean: 'Bool', string: 'String' }[typeof value];
  const set = (to: unknown) => `Services.prefs.set${kind}Pref('${name}', ${JSON.stringify(to)});`;
  const { result: before } = await inChrome(
    `const was = Services.prefs.get${kind}Pref('${name}', undefined); Services.prefs.unlockPref('${name}'); ${set(value)} return was;`,
  );
  onTestFinished(async () => void (await inChrome(set(before))));
  expect(await findings()).toEqual(expected);
});

it('notices that certificate checks are off, or that NoScript is', async () => {
  await inChrome(`
    Cc['@mozilla.org/security/certoverride;1'].getService(Ci.nsICertOverrideService)
      .setDisableAllSecurityChecksAndLetAttackersInterceptMyData(true);
    WebExtensionPolicy.getByID('{73a6fe31-595d-460b-a920-fcc0f8843232}').active = false;`);
  expect(await findings()).toEqual({ certificate_checks: 'fail', noscript: 'warn' });
});

it('notices a security level that is not in force', async () => {
  await inChrome(`Services.prefs.setIntPref('browser.security_level.security_slider', 1)`);
  expect(await findings()).toMatchObject({ security_level: 'warn', noscript: 'fail' });
});

it('refuses a relaunched browser whose prefs are right but whose requests would go direct', async () => {
  await bundle.runAtStart(DIRECT_FILTER);
  await server.call('browser_run_node_unsafe', { code: 'await session.runningBrowser.close();' });
  expect(await server.fail('browser_navigate', { url: site.url() })).toMatchObject({
    code: 'proxy_check_failed',
    error: expect.stringContaining('all requests would not go to tor'),
  });
  expect(site.requests).toEqual([]);
});

it('warns of a build over 60 days old, and of missing parts', () => {
  const age = (buildId: string | undefined, now: string) => installChecks({ ...bundle, buildId }, Date.parse(now))[0];
  expect(age('20260101120000', '2026-03-02T23:00Z').status).toBe('pass');
  expect(age('20260101120000', '2026-03-03T01:00Z')).toMatchObject({
    status: 'warn',
    detail: expect.stringContaining('61 days'),
  });
  expect(age(undefined, '2026-03-03').status).toBe('warn');
  expect(installChecks({ ...bundle, noscript: undefined, geoip: undefined })[1].detail).toMatch(/NoScript.*GeoIP/);
});
