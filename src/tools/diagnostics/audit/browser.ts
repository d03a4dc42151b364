import type { Browser } from '../../../browser/browser.js';
import type { PrefValue } from '../../../privileged/guards/protections.script.js';
import { protectionsOf, routingFaults } from '../../../browser/protections/proxy-check.js';
import { type LiveSecurityLevel, readSecurityLevel } from '../../../browser/protections/security-level.js';
import type { Config } from '../../../session/config.js';
import { until } from '../../../support/wait.js';
import { type Check, judge } from './check.js';

/** Add-ons start a moment after the browser does. */
const NOSCRIPT_PATIENCE_MS = 10_000;
const LEVELS = ['standard', 'safer', 'safest'];

/** Tor Browser's own values, by the protection that they make up. A pref that a build lacks counts as off. */
const STOCK_PREFS = {
  dns: { 'network.dns.disabled': true, 'network.trr.mode': 5 },
  udp: { 'media.peerconnection.enabled': false, 'network.http.http3.enable': false },
  fingerprinting: { 'privacy.resistFingerprinting': true, 'privacy.resistFingerprinting.exemptedDomains': '' },
  letterboxing: { 'privacy.resistFingerprinting.letterboxing': true },
  firstParty: { 'privacy.firstparty.isolate': true },
  certificates: { 'security.enterprise_roots.enabled': false, 'security.cert_pinning.enforcement_level': 2 },
  httpsOnly: { 'dom.security.https_only_mode': true },
  disk: { 'browser.privatebrowsing.autostart': true, 'browser.cache.disk.enable': false },
} satisfies Record<string, Record<string, PrefValue>>;

/** What the running browser shows now. */
export async function browserChecks(browser: Browser, config: Config): Promise<Check[]> {
  const protections = protectionsOf(browser);
  const routing = await routingFaults(browser);
  const prefs = await protections('readPrefs', Object.values(STOCK_PREFS).flatMap(Object.keys));
  const certificates = await protections('certificateState');
  const changed = (stock: Record<string, PrefValue>): string[] =>
    Object.entries(stock).flatMap(([name, value]) =>
      (prefs[name] || false) === (value || false) ? [] : [`${name} is not ${JSON.stringify(value)}`],
    );
  const intercepting = config.groups.includes('proxy-intercept');
  return [
    judge('proxy', {
      pass: `every request goes to tor${intercepting ? ', through the intercepting proxy' : ''}, with no fall-back`,
      fail: routing.proxy,
    }),
    judge('dns', { pass: 'only tor resolves names', fail: routing.dns, warn: changed(STOCK_PREFS.dns) }),
    judge('udp', { pass: 'WebRTC and HTTP/3 are off', fail: changed(STOCK_PREFS.udp) }),
    judge('resist_fingerprinting', { pass: 'on for every site', fail: changed(STOCK_PREFS.fingerprinting) }),
    judge('letterboxing', { pass: 'on', fail: changed(STOCK_PREFS.letterboxing) }),
    judge('first_party_isolation', { pass: 'on', fail: changed(STOCK_PREFS.firstParty) }),
    judge('circuit_isolation', { pass: 'each site has SOCKS credentials of its own', fail: routing.isolation }),
    judge('certificate_checks', {
      pass: 'on, with pinning and no exceptions',
      fail: [certificates.checksOff && 'the browser accepts any certificate'],
      warn: [
        certificates.exceptions > 0 && 'the profile has exceptions for bad certificates',
        intercepting && 'the intercepting proxy checks certificates in place of the browser, without pinning',
        ...(intercepting ? [] : changed(STOCK_PREFS.certificates)),
      ],
      remedy: intercepting ? 'Leave proxy-intercept off when you do not need it.' : undefined,
    }),
    judge('https_only', { pass: 'on', warn: changed(STOCK_PREFS.httpsOnly) }),
    ...(await levelChecks(browser, config.securityLevel)),
    judge('disk', {
      pass: 'private browsing, in a profile that is deleted at exit',
      warn: [config.profileMode === 'persistent' && 'the profile is kept after exit', ...changed(STOCK_PREFS.disk)],
      remedy: 'Use the default, ephemeral profile.',
    }),
    judge('window', {
      pass: 'the browser has a real window',
      warn: [browser.headless && 'the browser is headless, which sites may be able to tell'],
      remedy: 'Leave out --headless, and give it a display; on Linux, xvfb-run makes one.',
    }),
  ];
}

async function levelChecks(browser: Browser, asked: Config['securityLevel']): Promise<Check[]> {
  const giveUpAt = Date.now() + (browser.plan.bundle.noscript ? NOSCRIPT_PATIENCE_MS : 0);
  const settled = async (): Promise<LiveSecurityLevel | false> => {
    const live = await readSecurityLevel(browser);
    return (live.noscriptConfigured || Date.now() >= giveUpAt) && live;
  };
  const { level, custom, noscriptRunning, noscriptConfigured } = await until(settled, new AbortController().signal);
  const noscript = [
    !noscriptRunning && 'NoScript is not running',
    noscriptRunning && !noscriptConfigured && "NoScript has not been given the level's policy",
  ];
  // Above Standard, only NoScript blocks scripts.
  const severity = level === 'standard' ? 'warn' : 'fail';
  return [
    judge('noscript', { pass: "running, with the level's policy", [severity]: noscript }),
    judge('security_level', {
      pass: level,
      fail: [LEVELS.indexOf(level) < LEVELS.indexOf(asked) && `it is ${level}, though ${asked} was asked for`],
      warn: [custom && `its settings differ from those of ${level}`],
    }),
  ];
}
