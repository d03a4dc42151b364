import type { TorControl } from '../control/index.js';
import type { SocksEndpoint } from '../socks.js';

/** A tor that takes this long over one command counts as frozen. */
export const CONTROL_TIMEOUT_MS = 15_000;

/** Our hold on one running tor, whether we started it or not. */
export interface TorLink {
  /** The SOCKS port, which is undefined while tor's network is disabled. */
  socks: SocksEndpoint | undefined;
  /** The control connection, which is undefined if we were given only a SOCKS port. */
  control: TorControl | undefined;
  controlPort: number | undefined;
  dataDir: string | undefined;
  /** Resolves with what happened, such as "it was ended by SIGKILL", once this tor is of no more use. */
  ended: Promise<string>;
  /** Stops a tor that we started; only hangs up on any other. */
  release(): Promise<void>;
}
