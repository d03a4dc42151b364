import type { Circuit } from '../control/index.js';
import { ADDRESS } from './log-text.js';

export type HopKind = 'guard' | 'vanguard';
/** Gives what stands in for a hop that tor wrote as `name`. */
export type Rename = (name: string, kind: HopKind) => string;
export type CircuitFacts = Partial<Pick<Circuit, 'status' | 'purpose'>>;

const RELAY = String.raw`\$[0-9A-Fa-f]{40}(?:[~=][A-Za-z0-9]{1,19})?`;
const CIRCUIT_STATE = 'LAUNCHED|BUILT|GUARD_WAIT|EXTENDED|FAILED|CLOSED|PURPOSE_CHANGED|CANNIBALIZED';
const LINK_STATE = 'NEW|LAUNCHED|CONNECTED|FAILED|CLOSED';
const GUARD_STATE = 'up|down|never-connected|unusable|unlisted';
const LINE_START = String.raw`(?<=^|[=\n]|ORCONN )`;

const PATH = new RegExp(
  String.raw`(?<=\d )(${CIRCUIT_STATE}) (${RELAY}(?:,${RELAY}){0,15})(?=(?: BUILD_FLAGS=\S{1,80})? PURPOSE=(\w+)|)`,
  'g',
);
// The other places where the control protocol names a first hop. Each match is exactly the text to hide.
const FIRST_HOP = new RegExp(
  [
    String.raw`(?<=\bGUARD ENTRY )${RELAY}`,
    String.raw`${LINE_START}${RELAY}(?= (?:${LINK_STATE}|${GUARD_STATE})\b)`,
    String.raw`${LINE_START}${ADDRESS}(?= (?:${LINK_STATE})(?:$|[\r\n]| [A-Z]+=))`,
    // A directory request to a guard.
    String.raw`(?<![\w.:[\]-])[\w.:[\]-]{1,255}\.${RELAY}\.exit(?::\d{1,5})?`,
    String.raw`(?<=\bHOST(?:ID)?=")[0-9A-Fa-f]{40}|(?<=\bHOSTADDR="|\bSOURCE=(?:OR|DIRSERV):)${ADDRESS}`,
    String.raw`(?<=(?:^|\n|\b(?:250|650)[ -])Bridge[= ])"?(?:\w{1,32} )?${ADDRESS}[^\r\n]*`,
  ].join('|'),
  'g',
);

/**
 * Which hops of a circuit are hidden. Onion circuits keep their second hop for days, and under full vanguards their
 * third. They also change purpose as they close, so only a circuit that is known to be ordinary shows those hops.
 */
export function hiddenHop(index: number, length: number, { status, purpose = '' }: CircuitFacts): HopKind | undefined {
  if (index === 0) return 'guard';
  if (index > 2 || /^(GENERAL|CONFLUX_\w+|CONTROLLER)$/.test(purpose)) return undefined;
  return index === 2 && length === 3 && status === 'BUILT' ? undefined : 'vanguard';
}

/** Renames the hops in whatever looks like one of tor's control lines. */
export function renameHops(text: string, rename: Rename): string {
  return text
    .replace(PATH, (_path, status: string, path: string, purpose: string | undefined) => {
      const hops = path.split(',').map((hop, index, { length }) => {
        const kind = hiddenHop(index, length, { status, purpose });
        return kind ? rename(hop, kind) : hop;
      });
      return `${status} ${hops.join(',')}`;
    })
    .replace(FIRST_HOP, (found) => rename(found, 'guard'));
}
