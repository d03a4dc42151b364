import { torBandwidth, torEvents } from './activity.js';
import { torCheckIdentity } from './check-identity.js';
import { torNewCircuit, torSiteCircuit } from './circuits.js';
import { torCircuitStatus, torEntryGuards, torStreamStatus } from './lists.js';
import { torNewIdentity } from './new-identity.js';
import { torResolve } from './resolve.js';
import { torGetInfo, torStatus } from './status.js';

export const tools = [
  torStatus,
  torCheckIdentity,
  torSiteCircuit,
  torNewCircuit,
  torNewIdentity,
  torCircuitStatus,
  torStreamStatus,
  torEntryGuards,
  torEvents,
  torBandwidth,
  torResolve,
  torGetInfo,
] as const;
