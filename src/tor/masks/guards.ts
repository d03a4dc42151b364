import type { RelayName } from '../control/index.js';
import { plainWordsOnly } from './log-text.js';
import { type CircuitFacts, hiddenHop, type HopKind, renameHops } from './positions.js';

const STATUS_ARGUMENT = /\b([A-Z_]+)=("(?:[^"\\]|\\.)*"?|\S*)/g;
const STATUS_CODES = /^(PROGRESS|TAG|REASON|COUNT|RECOMMENDATION|SKEW|MIN_SKEW|TIME|IDLE|PORT|RESULT)=[\w-]{1,32}$/;
const STATUS_SENTENCES = /^(SUMMARY|WARNING|REASON)$/;
const STATUS_VERSIONS = /^(CURRENT|RECOMMENDED)$/;

/**
 * Hides the user's guard. It masks by where a relay stands in a text, never by which relay it is: if it replaced the
 * guard's name wherever that appears, a list of all relays, from tor or on a page, would show the guard as a gap.
 */
export class GuardMask {
  readonly #aliases = { guard: new Map<string, string>(), vanguard: new Map<string, string>() };

  constructor(readonly revealed: boolean) {}

  /** A first hop as the agent may see it. */
  firstHop(relay: RelayName): RelayName {
    return this.revealed ? relay : this.#aliased(relay, 'guard');
  }

  /** A circuit's path, with aliases for its hidden hops. A hop that may be shown is returned as the same object. */
  path({ path, ...facts }: CircuitFacts & { path: readonly RelayName[] }): RelayName[] {
    return path.map((relay, index) => {
      const kind = this.revealed ? undefined : hiddenHop(index, path.length, facts);
      return kind ? this.#aliased(relay, kind) : relay;
    });
  }

  /** Masks lines of the control protocol that tor itself wrote. */
  controlText(text: string): string {
    return this.revealed ? text : renameHops(text, (name, kind) => this.alias(name, kind));
  }

  /** Masks text from any source. It uses no aliases, or a page could learn them by imitating tor's lines. */
  anyText(text: string): string {
    return this.revealed ? text : renameHops(text, (_name, kind) => `[${kind}]`);
  }

  /** Masks tor's log messages and other free text. */
  logText(text: string): string {
    return this.revealed ? text : plainWordsOnly(text);
  }

  /** Masks a status event or the bootstrap phase. An argument that is not known to be safe loses its value. */
  statusText(line: string): string {
    if (this.revealed) return line;
    return line.replace(STATUS_ARGUMENT, (argument, key: string, value: string) => {
      if (STATUS_CODES.test(argument) || STATUS_VERSIONS.test(key) || value === '"?"') return argument;
      if (STATUS_SENTENCES.test(key)) return `${key}="${plainWordsOnly(value.replace(/^"|"$/g, ''))}"`;
      return `${key}="${/^HOST(ID)?$/.test(key) ? this.alias(value) : '[hidden]'}"`;
    });
  }

  /** A name for a hop, in any of tor's spellings, that holds for this server's life and says nothing about the relay. */
  alias(name: string, kind: HopKind = 'guard'): string {
    const aliases = this.#aliases[kind];
    const key = /[0-9A-F]{40}/i.exec(name)?.[0].toUpperCase() ?? name;
    const alias = aliases.get(key) ?? `${kind}-${aliases.size + 1}`;
    aliases.set(key, alias);
    return alias;
  }

  #aliased({ fingerprint, nickname }: RelayName, kind: HopKind): RelayName {
    const alias = this.alias(fingerprint ?? nickname ?? '', kind);
    return { fingerprint: alias, nickname: alias };
  }
}
