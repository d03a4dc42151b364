import type { RelayName } from './control/index.js';

const RELAY = String.raw`\$[0-9A-Fa-f]{40}(?:[~=][A-Za-z0-9]{1,19})?`;
const ADDRESS = String.raw`(?:\b\d{1,3}(?:\.\d{1,3}){3}|\[[0-9A-Fa-f:.]{2,45}\])(?::\d{1,5})?`;
const CIRCUIT_STATE = 'LAUNCHED|BUILT|GUARD_WAIT|EXTENDED|FAILED|CLOSED|PURPOSE_CHANGED|CANNIBALIZED';
const LINK_STATE = 'NEW|LAUNCHED|CONNECTED|FAILED|CLOSED|up|down|never-connected|unusable|unlisted';

// The places where the control protocol names a first hop. Each match is exactly the text to hide.
const FIRST_HOP = new RegExp(
  [
    String.raw`(?<=\d (?:${CIRCUIT_STATE}) |\bGUARD ENTRY )${RELAY}`,
    String.raw`(?<=^|[=\n]|ORCONN )${RELAY}(?= (?:${LINK_STATE})\b)`,
    String.raw`(?<=^|[=\n]|ORCONN )${ADDRESS}(?= (?:NEW|LAUNCHED|CONNECTED|FAILED|CLOSED)(?:$|[\r\n]| [A-Z]+=))`,
    // A directory request to a guard.
    String.raw`${ADDRESS}\.${RELAY}\.exit`,
    String.raw`(?<=\bHOST=")[0-9A-Fa-f]{40}(?=")|(?<=\bHOSTADDR=")${ADDRESS}`,
    String.raw`(?<=(?:^|\n|\b(?:250|650)[ -])Bridge[= ])"?(?:\w{1,32} )?${ADDRESS}[^\r\n]*`,
  ].join('|'),
  'g',
);
const ANY_RELAY = new RegExp(
  String.raw`(?<=bridge descriptor )'\w+'|(?:\b[A-Za-z0-9]{1,19} \((?=\$))?\$?\b[0-9A-Fa-f]{40}\b(?:[~=][A-Za-z0-9]{1,19})?\)?|\b[A-Za-z0-9+/]{43,}={0,2}`,
  'g',
);

/**
 * Hides the user's first hop. It goes by where a relay stands in a text, never by which relay it is: if it replaced
 * the guard's name wherever that appears, a list of all relays, from tor or on a page, would show the guard as a gap.
 */
export class GuardMask {
  readonly #aliases = new Map<string, string>();

  constructor(readonly revealed: boolean) {}

  /** A first hop as the agent may see it. */
  firstHop(relay: RelayName): RelayName {
    return this.revealed ? relay : { fingerprint: this.#alias(relay), nickname: this.#alias(relay) };
  }

  path(path: readonly RelayName[]): RelayName[] {
    return path.map((relay, index) => (index === 0 ? this.firstHop(relay) : relay));
  }

  /** For text that tor itself wrote. */
  controlText(text: string): string {
    if (this.revealed) return text;
    return text.replace(FIRST_HOP, (found) =>
      this.#alias({ fingerprint: /[0-9A-F]{40}/i.exec(found)?.[0].toUpperCase(), nickname: found }),
    );
  }

  /** For text from anywhere. It gives no aliases, or a page could learn them by imitating tor's lines. */
  anyText(text: string): string {
    return this.revealed ? text : text.replace(FIRST_HOP, '[guard]');
  }

  /** For tor's log messages, where a guard can stand anywhere: every relay, key and address goes. */
  logText(text: string): string {
    return this.revealed ? text : text.replace(ANY_RELAY, '[relay]').replace(new RegExp(ADDRESS, 'g'), '[address]');
  }

  /** A name for a first hop that holds for this server's life and says nothing about the relay. */
  #alias({ fingerprint, nickname }: RelayName): string {
    const key = fingerprint ?? nickname ?? '';
    const alias = this.#aliases.get(key) ?? `guard-${this.#aliases.size + 1}`;
    this.#aliases.set(key, alias);
    return alias;
  }
}
