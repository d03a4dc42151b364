import { ToolError } from './errors.js';

export interface HostRules {
  allowedHosts: readonly string[];
  blockedHosts: readonly string[];
  onionOnly: boolean;
}

/** The host that a pattern names, in the form that URLs use. A pattern covers that host and all below it. */
export function parseHostPattern(pattern: string): string {
  const host = pattern
    .trim()
    .replace(/^[a-z]+:\/\//i, '')
    .replace(/^\*?\./, '')
    .replace(/\.?\/?$/, '');
  if (
    !/^(\[[\da-f:.]+\]|[\p{L}\p{M}\p{N}_-]+(\.[\p{L}\p{M}\p{N}_-]+)*)$/iu.test(host) ||
    !URL.canParse(`http://${host}`)
  ) {
    throw new Error(
      `${JSON.stringify(pattern)} is not a host name such as example.org; ports, paths and inner * are not taken.`,
    );
  }
  return new URL(`http://${host}`).hostname;
}

export function hostMatches(host: string, pattern: string): boolean {
  const name = host.toLowerCase().replace(/\.+$/, '');
  return name === pattern || name.endsWith(`.${pattern}`);
}

/** Which hosts the user lets the agent reach. */
export class HostPolicy {
  constructor(readonly rules: HostRules) {}

  get restricts(): boolean {
    const { allowedHosts, blockedHosts, onionOnly } = this.rules;
    return onionOnly || allowedHosts.length > 0 || blockedHosts.length > 0;
  }

  /** The flag that forbids a host, if one does. */
  forbiddenBy(host: string): string | undefined {
    const { allowedHosts, blockedHosts, onionOnly } = this.rules;
    const covers = (pattern: string): boolean => hostMatches(host, pattern);
    if (blockedHosts.some(covers)) return '--blocked-hosts';
    if (onionOnly && !covers('onion')) return '--onion-only';
    return allowedHosts.length > 0 && !allowedHosts.some(covers) ? '--allowed-hosts' : undefined;
  }

  refusal(url: URL | string): ToolError | undefined {
    const { hostname } = new URL(url);
    const flag = this.forbiddenBy(hostname);
    if (!flag) return undefined;
    return new ToolError('host_not_allowed', `The user's ${flag} setting forbids ${hostname}. Use another site.`);
  }

  check(url: URL | string): void {
    const refusal = this.refusal(url);
    if (refusal) throw refusal;
  }
}
