import { once } from 'node:events';
import { connect } from 'node:net';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { TorControl } from '../control/index.js';
import { CONTROL_TIMEOUT_MS, type TorLink } from './link.js';
import type { TorSettings } from '../settings.js';
import { describeEndpoint, parseEndpoint, type SocksEndpoint } from '../socks.js';

/** Uses the running tor that --tor-socks and --tor-control name. It is never owned, so never stopped. */
export async function attachTor(torSocks: string, { torControl, torControlPassword }: TorSettings): Promise<TorLink> {
  const socks = endpointOf('--tor-socks', torSocks);
  const controlAt = torControl === undefined ? undefined : endpointOf('--tor-control', torControl);
  await checkSocksPort(socks);
  const control =
    controlAt &&
    (await TorControl.connect({ ...controlAt, password: torControlPassword, timeoutMs: CONTROL_TIMEOUT_MS }).catch(
      unreachable('--tor-control', controlAt),
    ));
  return {
    socks,
    control,
    controlPort: controlAt && 'port' in controlAt ? controlAt.port : undefined,
    dataDir: undefined,
    ended: control?.closed.then(({ message }) => message) ?? new Promise(() => undefined),
    release: () => Promise.resolve(control?.close()),
  };
}

/** Throws unless something listens at the address of --tor-socks. */
export async function checkSocksPort(socks: SocksEndpoint): Promise<void> {
  const probe = connect(socks);
  await once(probe, 'connect', { signal: AbortSignal.timeout(CONTROL_TIMEOUT_MS) })
    .catch(unreachable('--tor-socks', socks))
    .finally(() => probe.destroy());
}

function endpointOf(flag: string, text: string): SocksEndpoint {
  const endpoint = parseEndpoint(text);
  if (endpoint) return endpoint;
  throw new ToolError('tor_unreachable', `${flag} must be PORT, IP:PORT or the path of a socket, not "${text}".`);
}

function unreachable(flag: string, endpoint: SocksEndpoint): (error: unknown) => never {
  return (error) => {
    throw new ToolError(
      'tor_unreachable',
      `The tor at ${describeEndpoint(endpoint)}, set by ${flag}, cannot be used (${codeOf(error) ?? messageOf(error)}). Check that it is running and the setting is right.`,
    );
  };
}
