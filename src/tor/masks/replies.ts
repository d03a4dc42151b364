import type { Reply } from '../control/index.js';
import type { GuardMask } from './guards.js';

const WITHHELD = '[withheld without --reveal-guards]';

/** The GETINFO keys that say nothing of this client's first hops. Descriptors are not among them: a bridge has one. */
const SAFE_KEYS = new RegExp(
  `^(?:${`version uptime dormant fingerprint address network-liveness bw-event-cache config-file config-defaults-file
  config-can-saveconf ns/all ns/id/.* ns/name/.* [a-z]+/names [a-z]+/download-enabled status/version/.*
  status/(?:circuit-established|enough-dir-info|(?:good|accepted)-server-descriptor|reachability-succeeded.*)
  (?:accounting|address|address-mappings|config|consensus|current-time|dir/status-vote|exit-policy|hs|ip-to-country)/.*
  (?:limits|net/listeners|onions|process|sr|stats|traffic)/.*`
    .split(/\s+/)
    .join('|')})$`,
);
const SAFE_OPTIONS =
  /^(\w*(Port|Socket|File|Directory|Dir)|Exit\w+|Exclude(Exit)?Nodes|Log|MapAddress|Nickname|ContactInfo|HiddenService\w+|DirAuthority)$/i;
const PLAIN_VALUE = /^(auto|-?\d+(\.\d+)?( [A-Za-z]+)?)?$/;

/** The value of a GETINFO key as the agent may see it. That of a key which is not known to be safe is withheld. */
export function maskInfo(guards: GuardMask, key: string, value: string): string {
  if (guards.revealed || SAFE_KEYS.test(key)) return value;
  switch (key) {
    case 'status/bootstrap-phase':
      return guards.statusText(value);
    case 'circuit-status':
    case 'stream-status':
      return guards.controlText(value);
    case 'orconn-status':
    case 'entry-guards':
    case 'helper-nodes':
      return value.replace(/^\S+/gm, (name) => guards.alias(name));
    case 'config-text':
      return value.replace(/^.+/gm, maskOption);
    default:
      return value === '' ? value : WITHHELD;
  }
}

/** The lines of tor's reply to any command, as the agent may see them. */
export function maskReply(guards: GuardMask, command: string, { lines }: Reply): string[] {
  const verb = /[A-Z_]+/.exec(command.toUpperCase())?.[0];
  return lines.map(({ status, text, data }) => {
    const whole = data === undefined ? text : `${text}\n${data}`;
    if (guards.revealed) return whole;
    if (status >= 400) return guards.logText(whole);
    if (verb === 'GETCONF') return maskOption(whole);
    const key = verb === 'GETINFO' ? /^([^=]+)=/.exec(text)?.[1] : undefined;
    if (key === undefined) return guards.controlText(whole);
    return `${key}=${data === undefined ? '' : '\n'}${maskInfo(guards, key, data ?? text.slice(key.length + 1))}`;
  });
}

function maskOption(line: string): string {
  const [, name = '', separator = '', value = ''] = /^(\w*)([= ]?)(.*)$/s.exec(line) ?? [];
  return SAFE_OPTIONS.test(name) || PLAIN_VALUE.test(value) ? line : `${name}${separator}${WITHHELD}`;
}
