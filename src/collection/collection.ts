// One collection, open: its queue, its versions, its index and its settings. docs/collections.md describes the format.
import type { Database } from 'node-sqlite3-wasm';
import { inTransaction, openDatabase } from './database.js';
import { Frontier, FRONTIER_SCHEMA, type Room } from './frontier.js';
import type { Scope } from './links/link-rules.js';
import { INDEX_SCHEMA, TextIndex } from './search/text-index.js';
import { Versions, VERSIONS_SCHEMA } from './versions.js';

export { isCollection } from './store-name.js';

const SCHEMA = [
  'CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);',
  FRONTIER_SCHEMA,
  VERSIONS_SCHEMA,
  INDEX_SCHEMA,
].join('\n');
const MOST_NAMED = 5;
/** Nobody asked for these, so a search does not lack them. */
const UNWANTED = ['other_site', 'not_followed', 'excluded', 'action'];

/** What the agent has asked of the crawl. A later call changes only what it names. */
export interface Plan extends Scope {
  max_pages: number;
  max_bytes: number;
  ignore_robots: boolean;
  archive?: string;
}

export interface Pause {
  reason: string;
  /** The cause and the way on, in whole sentences. */
  advice: string;
  url?: string;
}

export interface Settings {
  plan: Plan;
  /** 1 for the first crawl, and one more for each `again`. */
  round: number;
  /** Absent while a crawl runs, and so also after a kill. */
  end: { at: string; pause?: Pause; archive?: object; reported?: true };
  not_archived: { count: number; first: { url: string; error: string } };
  /** A random name for the identity under which the site last saw the crawl. */
  identity: string;
  [robots: `robots ${string}`]: { text: string; round: number; at: number };
  /** The crawl has had a login there. */
  [login: `logged in ${string}`]: boolean;
  /** The time (epoch ms) until which a host has asked to be left alone. */
  [rest: `rest ${string}`]: number;
}

/** Addresses of one kind whose text the collection lacks, with the first few of them. */
export interface Missing {
  reason: string;
  count: number;
  urls: string[];
}

export class Collection {
  readonly frontier: Frontier;
  readonly versions: Versions;
  readonly index: TextIndex;

  private constructor(
    readonly folder: string,
    private readonly database: Database,
    readonly close: () => void,
  ) {
    this.frontier = new Frontier(database);
    this.versions = new Versions(database);
    this.index = new TextIndex(database);
  }

  /** The folder must exist. It gets a store if it has none. */
  static open(folder: string, { isBrief = false } = {}): Collection {
    const { database, close } = openDatabase(folder, SCHEMA, isBrief);
    return new Collection(folder, database, close);
  }

  /** Stores all of the work, or none of it. */
  atomically<T>(work: () => T): T {
    return inTransaction(this.database, work);
  }

  get<Name extends keyof Settings>(name: Name): Settings[Name] | undefined {
    const value = this.database.get('SELECT value FROM settings WHERE name = ?', [name])?.value;
    return typeof value === 'string' ? (JSON.parse(value) as Settings[Name]) : undefined;
  }

  set<Name extends keyof Settings>(name: Name, value: Settings[Name] | undefined): void {
    if (value === undefined) this.database.run('DELETE FROM settings WHERE name = ?', [name]);
    else this.database.run('INSERT OR REPLACE INTO settings VALUES (?, ?)', [name, JSON.stringify(value)]);
  }

  get round(): number {
    return this.get('round') ?? 1;
  }

  /** `underWay` are the loads that will count once they have ended. */
  room(underWay = { old: 0, new: 0 }): Room {
    const { round } = this;
    const most = this.get('plan')?.max_pages ?? Infinity;
    const loaded = this.frontier.loaded(round);
    return { round, forOld: loaded.old + underWay.old < most, forNew: loaded.new + underWay.new < most };
  }

  /** The reasons are `failed`, `still_to_come`, `max_pages`, `redirected`, and each omission of something that was wanted. */
  missing(): Missing[] {
    const ledAway = this.frontier.ledOutOfScope();
    const redirected = { reason: 'redirected', count: ledAway.length, urls: ledAway.slice(0, MOST_NAMED) };
    return [...this.unsaved(), redirected].filter(({ reason, count }) => count > 0 && !UNWANTED.includes(reason));
  }

  /** The addresses that failed, wait or were left out, with the links that lie outside what was asked for. */
  unsaved(): Missing[] {
    const groups = this.database.all(
      `SELECT 'left_out' AS state, reason, count(*) AS count FROM addresses WHERE state = 'left_out' GROUP BY reason
       UNION ALL SELECT state, NULL, count(*) FROM addresses WHERE state IN ('failed', 'waiting') GROUP BY state`,
    ) as { state: string; reason: string | null; count: number }[];
    return groups.flatMap(({ state, reason, count }) => {
      const urls = this.database
        .all(`SELECT url FROM addresses WHERE state = ?1 AND (?2 IS NULL OR reason = ?2) LIMIT ${MOST_NAMED}`, [
          state,
          reason,
        ])
        .map(({ url }) => url as string);
      if (state !== 'waiting') return { reason: reason ?? state, count, urls };
      const fitting = this.frontier.fitting(this.room());
      const both = [
        { reason: 'still_to_come', count: fitting, urls },
        { reason: 'max_pages', count: count - fitting, urls: fitting === 0 ? urls : [] },
      ];
      return both.filter((each) => each.count > 0);
    });
  }

  failures(most: number): { url: string; code: string; error: string }[] {
    const first = `SELECT url, reason AS code, detail AS error FROM addresses WHERE state = 'failed' ORDER BY id LIMIT ?`;
    return this.database.all(first, [most]) as ReturnType<Collection['failures']>;
  }
}
