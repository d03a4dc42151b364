import { headerOf, type Headers } from '../core/network-log.js';

/** Headers that a protection service sets only when it answers in the site's place. */
const VERDICTS: [header: string, value: RegExp, who: string][] = [
  ['cf-mitigated', /challenge/i, 'Cloudflare'],
  ['x-amzn-waf-action', /captcha|challenge/i, 'AWS WAF'],
  ['x-vercel-mitigated', /challenge|deny/i, 'Vercel'],
  ['x-sucuri-block', /./, 'Sucuri'],
];
/** Headers of services that pass the site's own answers on too, so they count only with status 403. */
const GATEKEEPERS: [header: string, value: RegExp, who: string][] = [
  ['x-datadome', /./, 'DataDome'],
  ['x-iinfo', /./, 'Imperva'],
  ['server', /^cloudflare/i, 'Cloudflare'],
  ['server', /^ddos-guard/i, 'DDoS-Guard'],
  ['server', /^AkamaiGHost/i, 'Akamai'],
];
const WAYS_ON =
  'Another exit may help. Call tor_new_circuit and load it again. The user can pass it with browser_hand_over.';

/** What to tell the agent when a response's status and headers mark it as a block or challenge page. */
export function blockAdvice(status: number | undefined, headers: Headers | undefined): string | undefined {
  const sender = (signs: typeof VERDICTS): string | undefined =>
    signs.find(([name, value]) => value.test(headerOf(headers, name) ?? ''))?.[2];
  const certain = sender(VERDICTS);
  if (certain) return `This is a block or challenge page of ${certain}, not the site's own. ${WAYS_ON}`;
  if (status === 429) return `The site refuses because of too many requests, which may be the exit's. ${WAYS_ON}`;
  const likely = status === 403 ? sender(GATEKEEPERS) : undefined;
  return likely && `This refusal came through ${likely}, and may be a block of Tor's exits. ${WAYS_ON}`;
}
