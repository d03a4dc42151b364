import { ToolError } from '../common/errors.js';
import { onionVersionOf } from '../identifiers/onion-id.js';

const EXPLANATIONS = {
  onion_invalid: (host) => `${host} is not a valid onion address. Check it for a typing mistake or a missing part.`,
  onion_v2: (host) =>
    `${host} is a version 2 onion address, which Tor stopped serving in 2021. Look for the site's 56-character address.`,
  onion_not_found: (host) =>
    `The Tor network has no record of ${host}: the service is not running, or never existed. Check the address or try later.`,
  onion_offline: (host) =>
    `The onion service ${host} is listed but did not answer: it is overloaded or has just gone offline. Try later.`,
  onion_auth_required: (host) =>
    `The onion service ${host} admits only clients with a key. The user can put theirs in the folder named by --onion-auth-dir.`,
  onion_auth_rejected: (host) =>
    `The onion service ${host} does not accept the key held for it. The user needs a current one in --onion-auth-dir.`,
  exit_refused: (host) =>
    `Tor would not connect to ${host}: no usable exit allows that address and port. Local and private addresses never work.`,
  host_not_found: (host) => `The Tor exit could not find or reach ${host}. Check the name.`,
  connection_refused: (host) => `${host} refused the connection. Check the port; some sites also turn Tor away.`,
  connection_failed: (host) => `Tor could not connect to ${host}. Try again. tor_new_circuit gives another route.`,
  timeout: (host) => `Tor timed out connecting to ${host}. Try again. tor_new_circuit gives another route.`,
} satisfies Record<string, (host: string) => string>;

export type FailureCode = keyof typeof EXPLANATIONS;

// RFC 1928, and from 0xF0 the replies of tor's ExtendedErrors.
const SOCKS_REPLIES: Partial<Record<number, FailureCode>> = {
  0x02: 'exit_refused',
  0x04: 'host_not_found',
  0x05: 'connection_refused',
  0x06: 'timeout',
  0xf0: 'onion_not_found',
  0xf1: 'onion_offline',
  0xf2: 'onion_offline',
  0xf3: 'onion_offline',
  0xf4: 'onion_auth_required',
  0xf5: 'onion_auth_rejected',
  0xf6: 'onion_invalid',
  0xf7: 'onion_offline',
};

export function connectionFailure(code: FailureCode, host: string): ToolError {
  return new ToolError(code, EXPLANATIONS[code](host));
}

export function socksFailure(replyCode: number, host: string): ToolError {
  const code = SOCKS_REPLIES[replyCode] ?? 'connection_failed';
  const onion = onionIdOf(host);
  if (code === 'onion_invalid') return connectionFailure(faultOfOnionId(onion ?? '') ?? code, host);
  // Without ExtendedErrors, as on a tor that is not ours, an unknown onion is only "host unreachable".
  return connectionFailure(code === 'host_not_found' && onion !== undefined ? 'onion_not_found' : code, host);
}

/** Who can be behind a certificate that is not valid. */
export function certificateAdvice(host: string): string {
  return onionIdOf(host) === undefined
    ? 'The site may be set up wrongly, or the exit may be tampering. Try tor_new_circuit'
    : 'The onion service itself sent it, so another circuit will not help. Its http:// address, if it has one, is encrypted by Tor too';
}

/** The label before `.onion`, or undefined for any other host. */
export function onionIdOf(host: string): string | undefined {
  return /([^.]*)\.onion\.?$/.exec(host.toLowerCase())?.[1];
}

/** Throws if `host` is an onion address that cannot exist. Other hosts pass. */
export function checkOnionAddress(host: string): void {
  const id = onionIdOf(host);
  // Tor Browser itself maps names under .tor.onion, such as SecureDrop's, to real addresses.
  const fault = id === undefined || id === 'tor' ? undefined : faultOfOnionId(id);
  if (fault) throw connectionFailure(fault, host);
}

function faultOfOnionId(id: string): FailureCode | undefined {
  const version = onionVersionOf(id);
  return version === 3 ? undefined : version === 2 ? 'onion_v2' : 'onion_invalid';
}
