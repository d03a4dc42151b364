import { DEAD_BRIDGE_ADDRESS } from '../network/topology.js';

export const TRANSPORTS_PATH = 'TorBrowser/Tor/PluggableTransports/';

const FINGERPRINT = '0123456789ABCDEF0123456789ABCDEF01234567';
const OBFS4_ARGUMENTS = `cert=${'A'.repeat(70)} iat-mode=0`;

export const TORRC_DEFAULTS: readonly string[] = [
  'AvoidDiskWrites 1',
  'Log notice stdout',
  'CookieAuthentication 1',
  'DormantCanceledByStartup 1',
];

export function lyrebirdLine(folder: string): string {
  return `ClientTransportPlugin meek_lite,obfs2,obfs3,obfs4,scramblesuit,webtunnel exec ${folder}lyrebird`;
}

export const PT_CONFIG = {
  recommendedDefault: 'obfs4',
  pluggableTransports: {
    lyrebird: lyrebirdLine('${pt_path}'),
    snowflake: 'ClientTransportPlugin snowflake exec ${pt_path}lyrebird',
  },
  bridges: {
    meek: [`meek_lite ${DEAD_BRIDGE_ADDRESS}:1 url=https://${DEAD_BRIDGE_ADDRESS}:1/`],
    obfs4: [`obfs4 ${DEAD_BRIDGE_ADDRESS}:2 ${FINGERPRINT} ${OBFS4_ARGUMENTS}`],
    snowflake: [`snowflake ${DEAD_BRIDGE_ADDRESS}:3 ${FINGERPRINT} url=https://${DEAD_BRIDGE_ADDRESS}:3/`],
  },
};
