export type BuiltInBridges = 'obfs4' | 'snowflake' | 'meek';

/** The part of a session's settings that concerns tor. */
export interface TorSettings {
  socksPort?: number;
  controlPort?: number;
  torrc?: string;
  ephemeralTor: boolean;
  revealGuards: boolean;
  bridgeLines: string[];
  builtInBridges?: BuiltInBridges;
  torSocks?: string;
  torControl?: string;
  torControlPassword?: string;
  onionAuthDir?: string;
}
