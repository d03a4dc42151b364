export interface Policy {
  DEFAULT: { capabilities: string[] };
  UNTRUSTED: { capabilities: string[] };
  sites: { untrusted: string[] };
}

/** NoScript's built-in policy, which holds until the browser sends another: no site may run scripts. */
export const START_UP_POLICY: Policy = {
  DEFAULT: { capabilities: ['frame', 'fetch', 'noscript', 'other'] },
  UNTRUSTED: { capabilities: [] },
  sites: { untrusted: [] },
};

export function allows(policy: Policy, url: string, capability: string): boolean {
  const { protocol, hostname } = new URL(url);
  const untrusted = policy.sites.untrusted.includes(protocol) && !hostname.endsWith('.onion');
  return (untrusted ? policy.UNTRUSTED : policy.DEFAULT).capabilities.includes(capability);
}

/**
 * The CSP for a page, empty if nothing is blocked. Media, fonts and objects from the network are blocked per request.
 */
export function contentSecurityPolicy(policy: Policy, url: string): string {
  const blocked = (capability: string): boolean => !allows(policy, url, capability);
  const scripts = blocked('script') ? ['script-src', 'script-src-elem', 'script-src-attr', 'worker-src'] : [];
  return [
    ...scripts.map((directive) => `${directive} 'none'`),
    ...['media', 'font', 'object'].filter(blocked).map((kind) => `${kind}-src http: file:`),
  ].join('; ');
}
